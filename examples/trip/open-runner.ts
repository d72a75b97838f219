import { Engine, Runner } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { container, type InjectionToken } from 'tsyringe';
import { askParent } from '../shared/serve-parent';
import { Agency, type Item } from './agency';
import type { Request } from './bookings';
import { Trip } from './trip';

/** Asks the `Bookings` in the parent process. Only a worker calls it. */
class RemoteAgency extends Agency {
  book(item: Item, _city: string, key: string, signal: AbortSignal): Promise<string> {
    return askParent({ action: 'book', item, key } satisfies Request, signal);
  }

  async release(item: Item, key: string): Promise<void> {
    await askParent({ action: 'release', item, key } satisfies Request);
  }
}

export function openRunner(file: string): Promise<Runner> {
  const services = container
    .createChildContainer()
    .registerInstance(Agency as InjectionToken<Agency>, new RemoteAgency());
  return Runner.open({ engine: new Engine({ container: services }), store: new SqliteStore(file), workflows: [Trip] });
}
