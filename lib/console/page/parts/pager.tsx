import type { ComponentChildren, VNode } from 'preact';

/** Links to other pages of a list. One with no address is greyed out, and with none at all there is no pager. */
export function Pager(props: {
  links: Record<string, string | false | undefined>;
  children?: ComponentChildren;
}): VNode | null {
  const links = Object.entries(props.links);
  if (links.every(([, address]) => !address)) return null;
  return (
    <nav class="pager" aria-label="Pages">
      <span class="faint">{props.children}</span>
      {links.map(([text, address]) =>
        address ? (
          <a class="button" href={address}>
            {text}
          </a>
        ) : (
          <span class="button" aria-disabled="true">
            {text}
          </span>
        ),
      )}
    </nav>
  );
}
