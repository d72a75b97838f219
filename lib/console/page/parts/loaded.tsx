import type { ComponentChildren, VNode } from 'preact';
import type { Loading } from '../server';

/** Shows a view once it has come, a placeholder before, and why if it fails. */
export function Loaded<View>({
  of,
  children,
}: {
  of: Loading<View>;
  children: (view: View) => ComponentChildren;
}): VNode {
  const { view, failure, reload } = of;
  if (view === undefined && failure === undefined) {
    return (
      <div class="loading" role="status" aria-label="Loading">
        <span />
        <span />
        <span />
      </div>
    );
  }
  return (
    <>
      {failure && (
        <div class={view === undefined ? 'empty' : 'outdated'} role="alert">
          <strong>{failure.message}</strong>
          {view !== undefined && <span>What you see may be out of date.</span>}
          {failure.status === 401 ? (
            // Only a whole page can be led to the application's login.
            <button onClick={() => location.reload()}>Reload the page</button>
          ) : (
            failure.status !== 404 && <button onClick={reload}>Try again</button>
          )}
        </div>
      )}
      {view !== undefined && children(view)}
    </>
  );
}
