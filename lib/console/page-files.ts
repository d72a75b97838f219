/** The build puts the bundle of `page/` here, so that it goes wherever this code is bundled to. */
declare const BUILT_PAGE: { readonly script: string; readonly style: string; readonly icon: string };

// Every page is one level below the base path, so that all links can be relative.
const PAGES = ['', 'workflow', 'execution', 'parked'];

const HTML = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>stemflow</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="console.css">
<script type="module" src="console.js"></script>
<body><noscript>The console needs JavaScript.</noscript><div id="app"></div></body>
</html>
`;

export function pageFile(name: string): Response | undefined {
  if (PAGES.includes(name)) return file(HTML, 'text/html');
  if (name === 'console.js') return file(BUILT_PAGE.script, 'text/javascript');
  if (name === 'console.css') return file(BUILT_PAGE.style, 'text/css');
  return name === 'icon.svg' ? file(BUILT_PAGE.icon, 'image/svg+xml') : undefined;
}

function file(text: string, type: string): Response {
  return new Response(text, { headers: { 'content-type': `${type}; charset=utf-8` } });
}
