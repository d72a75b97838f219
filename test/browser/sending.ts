import { expect } from 'chai';
import { z } from 'zod';
import { logOf, notebook, upTo } from '../support/store-rig';
import { until } from '../support/wait';
import { hasFocus, inConsole, shows } from './console-rig';

const Claim = z.object({
  size: z.enum(['small', 'large']),
  level: z.literal([1, 2]).optional(),
  day: z.iso.date().optional(),
  home: z.object({ city: z.string() }).optional(),
  auth: z.object({ user: z.string(), token: z.string().min(6) }).optional(),
  cards: z.array(z.object({ cvv: z.string() })).optional(),
});
const Long = z.object(
  Object.fromEntries(upTo(20).map((n) => [`line ${n}`, n === 9 ? z.string() : z.string().optional()])),
);
const spec = notebook({
  id: 'order',
  events: { claim: { payload: 'Claim', secret: ['auth.token', 'cards.cvv'] }, long: { payload: 'Long' } },
});

inConsole("the console's form for an event", (open) => {
  async function form(event: string) {
    const opened = await open({ spec, code: { Claim, Long } });
    const order = await opened.started();
    const box = (name: string) => opened.page.getByLabel(name, { exact: true });
    await opened.visitOrder();
    await opened.button('Send event').click();
    await box('Event').selectOption(event);
    return { ...opened, order, box, dialog: opened.page.getByRole('dialog') };
  }

  it('gives a nested secret a box of its own, and logs nothing that is typed there', async () => {
    const { page, order, box, dialog, confirm } = await form('claim');
    await box('auth.token').fill('tulip');
    expect(await dialog.locator('[type=password]').count()).to.equal(1);
    await box('cards').fill('tulip');
    await confirm('Send');
    await shows(dialog, /All of this is logged, except cvv.*not valid JSON/);
    await box('cards').fill('');
    await confirm('Send');
    await shows(page.locator('.field', { has: box('auth.token') }), 'Too small');

    await box('size').selectOption('large');
    await box('level').selectOption('2');
    await box('auth.user').fill('ann');
    await box('auth.token').fill('tulip-4711');
    await confirm('Send');
    await shows(page.getByRole('status'), 'Sent claim');
    const log = await logOf(order);
    expect(log.at(-1).payload).to.eql({ size: 'large', level: 2, auth: { user: 'ann' } });
    expect(JSON.stringify(log)).not.to.include('tulip');
  });

  it('starts the JSON from the fields that are not secret, and forgets it for another event', async () => {
    const { page, box, dialog, button } = await form('claim');
    await shows(dialog, /date, such as 2030-12-31.*\{ "city": … \}/);
    await box('size').selectOption('small');
    await box('auth.user').fill('ann');
    await box('auth.token').fill('tulip-4711');
    await button('Write JSON instead').click();
    expect(JSON.parse(await page.getByLabel('Payload').inputValue())).to.eql({ size: 'small', auth: { user: 'ann' } });
    await box('Event').selectOption('note');
    await until(async () => (await page.getByLabel('Payload').inputValue()) === '');
  });

  it('has a box for an event with no use for a payload only on request', async () => {
    const { page, button } = await form('end');
    await button('Add a payload').waitFor();
    expect(await page.getByLabel('Payload').count()).to.equal(0);
    await button('Add a payload').click();
    await page.getByLabel('Payload').waitFor();
  });

  it('keeps its title and buttons in view, and puts the focus on the first bad field', async () => {
    const { page, box, dialog, button, confirm } = await form('long');
    await page.setViewportSize({ width: 1280, height: 680 });
    await confirm('Send');
    await until(() => hasFocus(box('line 9')));
    for (const part of [dialog.getByRole('heading'), button('Send'), box('line 9')]) {
      const { y, height } = await part.boundingBox();
      expect(y).to.be.within(0, 680 - height);
    }
  });

  it('says when the execution has finished meanwhile', async () => {
    const { order, dialog, button } = await form('note');
    await order.send('end');
    await shows(dialog.getByRole('alert'), 'has finished meanwhile');
    expect(await button('Send').isDisabled()).to.equal(true);
  });
});
