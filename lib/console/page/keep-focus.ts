/**
 * An action or an update may remove the button that has the focus. The focus then goes to the button's card, or else to
 * the page's heading, so that a keyboard and a screen reader keep their place.
 */
export function keepFocus(root: HTMLElement): void {
  let last: { element: Element; card: HTMLElement | null } | undefined;
  root.addEventListener('focusin', ({ target }) => {
    const element = target as Element;
    last = { element, card: element.closest<HTMLElement>('section.card') };
  });
  new MutationObserver(() => {
    if (last === undefined || last.element.isConnected || document.activeElement !== document.body) return;
    const place = last.card?.isConnected ? last.card : root.querySelector('h1');
    if (place === null) return;
    place.tabIndex = -1;
    place.focus({ preventScroll: true });
  }).observe(root, { childList: true, subtree: true });
}
