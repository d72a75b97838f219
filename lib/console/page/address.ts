import { useEffect, useState } from 'preact/hooks';
import type { ExecutionName } from '../views';

export type Query = Readonly<Record<string, string | number | undefined>>;

/** Relative, so that it holds under any base path. Empty values are left out. */
export function addressOf(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `./${path}${search && `?${search}`}`;
}

export function nameOf({ workflow, tenant, id }: ExecutionName): Query {
  return { workflow, tenant, id };
}

export function executionAddress(execution: ExecutionName): string {
  return addressOf('execution', nameOf(execution));
}

export function navigate(address: string): void {
  history.pushState(null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** The page's name and query. A plain click on any link changes them without loading the document again. */
export function useAddress(): { page: string; query: Record<string, string> } {
  const [href, setHref] = useState(location.href);
  useEffect(() => {
    const update = (): void => setHref(location.href);
    addEventListener('popstate', update);
    addEventListener('click', followLink);
    return () => {
      removeEventListener('popstate', update);
      removeEventListener('click', followLink);
    };
  }, []);
  const { pathname, searchParams } = new URL(href);
  return { page: pathname.slice(pathname.lastIndexOf('/') + 1), query: Object.fromEntries(searchParams) };
}

function followLink(event: MouseEvent): void {
  const address = (event.target as Element).closest('a')?.getAttribute('href');
  const isPlain = event.button === 0 && !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
  if (!isPlain || !address?.startsWith('./')) return;
  event.preventDefault();
  navigate(address);
}
