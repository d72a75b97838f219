import type { IncomingMessage } from 'node:http';
import { Refusal, readBody } from '../shared/http-request';
import type { Basket } from './tracked-order';

/** `id` is the same each time that the sender repeats a webhook. */
export type Webhook = { id: string; order: string } & (
  { type: 'placed'; basket: Basket } | { type: 'authorized' | 'captured' }
);

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '' && value.length <= 200;

export async function readWebhook(request: IncomingMessage): Promise<Webhook> {
  if (!request.headers['content-type']?.startsWith('application/json')) throw new Refusal(415, 'Send JSON.');
  const { id, order, type, customer, items } = fieldsOf(await readBody(request));
  if (!isText(id) || !isText(order)) throw new Refusal(400, "A webhook has an 'id' and an 'order', both text.");
  if (type === 'authorized' || type === 'captured') return { id, order, type };
  if (type !== 'placed') throw new Refusal(400, "The 'type' is placed, authorized or captured.");
  if (!isText(customer) || !Array.isArray(items) || !items.every(isText))
    throw new Refusal(400, "An order has a 'customer' and a list of 'items', each of 1 to 200 characters.");
  return { id, order, type, basket: { customer, items } };
}

function fieldsOf(body: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(body) as object) };
  } catch {
    throw new Refusal(400, 'The body is not JSON.');
  }
}
