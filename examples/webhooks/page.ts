// The page is the same for every order. What users wrote reaches it only as JSON, and is shown through `textContent`.

export const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Your order</title>
<h1>Your order</h1>
<ol aria-live="polite"></ol>
<p role="status"></p>
<script src="/page.js"></script>
</html>`;

export const SCRIPT = `
const [list, status] = [document.querySelector('ol'), document.querySelector('p')];
const updates = new EventSource(location.pathname + '/updates');
updates.addEventListener('log', ({ data }) => {
  list.appendChild(document.createElement('li')).textContent = JSON.parse(data);
});
updates.addEventListener('progress', ({ data }) => (status.textContent = JSON.parse(data)));
updates.addEventListener('end', () => {
  updates.close();
  status.textContent = 'Your order is on its way.';
});
`;
