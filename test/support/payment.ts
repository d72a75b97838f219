import { Transform } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';

/** `cents` is converted, so a second conversion would show. */
export class Refund {
  @Transform(({ value }) => value * 100) @IsInt() cents!: number;
  @IsOptional() @IsString() pin?: string;
}

/** `capture`, `refund` and `note` wait in `pending` for `authorize`. `seen` lists what has been handled. */
export function payment({ states = {}, events = {}, ...rest } = {}) {
  return {
    id: 'payment',
    profile: 'fsm',
    initialState: 'pending',
    states: {
      pending: { defer: ['capture', 'refund', 'note'] },
      authorized: { defer: 'refund' },
      captured: {},
      voided: { type: 'final' },
      ...states,
    },
    transitions: {
      authorize: { from: 'pending', to: 'authorized', action: 'see' },
      capture: { from: 'authorized', to: 'captured', action: ['hook', 'see'] },
      refund: { from: 'captured', payload: 'Refund', secret: 'pin', action: ['hook', 'see'] },
      note: { from: ['authorized', 'captured'], action: ['hook', 'see'] },
      ping: { action: 'see' },
      void: { to: 'voided' },
      ...events,
    },
    ...rest,
  };
}

export const PAYMENT_CODE = {
  Refund,
  hook: () => undefined,
  see: ({ seen = [] }, { event, payload }) => ({
    seen: [...seen, payload === undefined ? event : `${event} ${payload.cents ?? payload}`],
  }),
};
