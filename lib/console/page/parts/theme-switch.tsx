import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const KEY = 'stemflow-theme';

/** The system's theme holds until the user picks the other. */
export function ThemeSwitch(): VNode {
  const [chosen, setChosen] = useState(() => withStorage((storage) => storage.getItem(KEY)) ?? '');
  useLayoutEffect(() => void (document.documentElement.dataset.theme = chosen), [chosen]);

  function flip(): void {
    const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
    const other = (chosen || system) === 'dark' ? 'light' : 'dark';
    const next = other === system ? '' : other;
    withStorage((storage) => storage.setItem(KEY, next));
    setChosen(next);
  }
  return (
    <button class="quiet icon" aria-label="Switch between light and dark" title="Light or dark" onClick={flip}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.25" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 2a6 6 0 0 1 0 12z" fill="currentColor" />
      </svg>
    </button>
  );
}

/** A browser that blocks cookies throws here. The choice then lasts until the page is loaded again. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
