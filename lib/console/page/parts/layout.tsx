import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';

interface HeadingProps {
  readonly title: string;
  /** The links above the title. */
  readonly trail?: readonly (readonly [text: string, address: string])[];
  readonly badge?: ComponentChildren;
  readonly facts?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** It takes the focus when a page opens, as a new document would, so that a keyboard and a screen reader start there. */
export function PageHeading({ title, trail = [], badge, facts, children }: HeadingProps): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · stemflow`;
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <header class="page-heading">
      <div>
        {trail.length > 0 && (
          <nav class="trail" aria-label="Breadcrumbs">
            {trail.map(([text, address]) => (
              <a href={address}>{text}</a>
            ))}
          </nav>
        )}
        <div class="title">
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {badge}
        </div>
        {facts && <p class="facts">{facts}</p>}
      </div>
      {children}
    </header>
  );
}

export function Card(props: { title: string; tools?: ComponentChildren; children: ComponentChildren }): VNode {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{props.title}</h2>
        {props.tools}
      </header>
      {props.children}
    </section>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Badge({ status }: { status: string }): VNode {
  return <span class={`badge ${status}`}>{status === 'active' ? 'running' : status}</span>;
}

export function StateNames({ states }: { states: readonly string[] }): VNode {
  return (
    <span class="state-names">
      {states.map((state) => (
        <span class="state-name">{state}</span>
      ))}
    </span>
  );
}
