import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { SessionView } from '../views';
import { addressOf, useAddress } from './address';
import { keepFocus } from './keep-focus';
import { ExecutionPage } from './pages/execution';
import { ParkedPage } from './pages/parked';
import { WorkflowPage } from './pages/workflow';
import { WorkflowsPage } from './pages/workflows';
import { Loaded } from './parts/loaded';
import { ThemeSwitch } from './parts/theme-switch';
import { useView } from './server';
import { ShellContext, type Shell } from './shell';

const NEWS_STAYS = 5000;

function Console(): VNode {
  const { page, query } = useAddress();
  const session = useView<SessionView>('session');
  const [dialog, setDialog] = useState<VNode>();
  const [news, setNews] = useState<{ text?: string }>({});
  useEffect(() => {
    const timer = setTimeout(() => news.text && setNews({}), NEWS_STAYS);
    return () => clearTimeout(timer);
  }, [news]);

  const ask: Shell['ask'] = (makeDialog) =>
    new Promise((resolve) => {
      const onClose = (text?: string): void => {
        setDialog(undefined);
        setNews({ text });
        resolve();
      };
      setDialog(makeDialog(onClose));
    });

  return (
    <>
      <TopBar page={page} session={session.view} />
      <main>
        <Loaded of={session}>
          {(view) => (
            <ShellContext.Provider value={{ session: view, ask }}>{pageOf(page, query)}</ShellContext.Provider>
          )}
        </Loaded>
      </main>
      {dialog}
      <div class="news" role="status">
        {news.text}
      </div>
    </>
  );
}

/** The keys make a page start afresh for another workflow or execution. */
function pageOf(page: string, query: Record<string, string>): VNode {
  const { workflow, tenant, id } = query;
  if (page === 'workflow') return <WorkflowPage key={workflow} query={query} />;
  if (page === 'execution') return <ExecutionPage key={JSON.stringify([workflow, tenant, id])} query={query} />;
  return page === 'parked' ? <ParkedPage query={query} /> : <WorkflowsPage />;
}

function TopBar({ page, session }: { page: string; session: SessionView | undefined }): VNode {
  return (
    <header class="top-bar">
      <div>
        <span class="brand">
          <img src="./icon.svg" alt="" /> stemflow
        </span>
        <nav aria-label="Main">
          <a href="./" aria-current={page !== 'parked' && 'true'}>
            Workflows
          </a>
          <a href={addressOf('parked')} aria-current={page === 'parked' && 'true'}>
            Parked
          </a>
        </nav>
        {session && !session.canAct && <span class="badge">read only</span>}
        <span class="faint user">{session?.user}</span>
        <ThemeSwitch />
      </div>
    </header>
  );
}

const root = document.getElementById('app') as HTMLElement;
keepFocus(root);
render(<Console />, root);
