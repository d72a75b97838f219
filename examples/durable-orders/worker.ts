import 'reflect-metadata';
import { demoServices } from '../orders/demo-services';
import { Gateway } from '../orders/services';
import { askParent, serveParent } from '../shared/serve-parent';
import type { Charge } from './bank';
import { openRunner } from './open-runner';

/** Asks the bank in the parent process. */
class BankGateway extends Gateway {
  async risk(): Promise<number> {
    return 0;
  }

  charge(_card: string, cents: number, reference: string): Promise<string> {
    return askParent({ reference, cents } satisfies Charge);
  }
}

const services = demoServices().registerInstance<Gateway>(Gateway as never, new BankGateway());
serveParent((location) => openRunner(location, services));
