import { type } from 'arktype';
import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsDate, IsEnum, IsIn, IsString, ValidateNested } from 'class-validator';
import { z } from 'zod';
import { consoleOn } from '../../support/console-client';
import { logOf, notebook, onSqlite } from '../../support/store-rig';

onSqlite("the console's forms", (rig) => {
  async function opened(payload, secret?: string[]) {
    const spec = notebook({ events: { fill: { payload: 'payload', ...(secret && { secret }) } } });
    const started = await rig.started({ spec, code: { payload } });
    const client = consoleOn(started);
    const { fields } = (await client.get('execution')).events.find(({ name }) => name === 'fill');
    return { ...started, ...client, boxes: Object.fromEntries(fields.map((box) => [box.path.join('.'), box])) };
  }

  enum Level {
    Low = 1,
    High = 2,
  }
  class Address {
    @IsString() city: string;
  }
  class Form {
    @IsIn(['s', 'm']) size: string;
    @IsEnum(Level) level: Level;
    @Type(() => Date) @IsDate() at: Date;
    @ValidateNested() @Type(() => Address) home: Address;
    @ValidateNested({ each: true }) @Type(() => Address) stops: Address[];
  }
  const [zodAddress, arkAddress] = [z.object({ city: z.string() }), type({ city: 'string' })];
  const payloads = {
    'a class': Form,
    zod: z.object({
      size: z.enum(['s', 'm']).nullable(),
      level: z.enum(Level),
      at: z.coerce.date(),
      home: zodAddress.nullable(),
      stops: z.array(zodAddress),
    }),
    arktype: type({ size: "'s' | 'm'", level: '1 | 2', at: 'Date', home: arkAddress, stops: arkAddress.array() }),
  };

  for (const [name, payload] of Object.entries(payloads)) {
    it(`have the choices, dates and nested keys of ${name}`, async () => {
      const { size, level, at, home, stops } = (await opened(payload)).boxes;
      expect(size.choices).to.have.members(['s', 'm']);
      expect([level.choices, at.format, at.choices]).to.eql([[1, 2], 'date-time', undefined]);
      expect([home.shape, stops.shape]).to.eql(['{ "city": … }', '[{ "city": … }]']);
    });

    it(`call only a declared secret of ${name} secret`, async () => {
      const { boxes } = await opened(payload, ['home.city', 'stops.city']);
      expect(Object.keys(boxes).filter((path) => boxes[path].isSecret)).to.eql(['home.city']);
      expect([boxes.home, boxes.stops.innerSecrets]).to.eql([undefined, ['city']]);
    });
  }

  it('offer no choices for a union that also takes any text, and end for a class that holds itself', async () => {
    class Chain {
      @ValidateNested() @Type(() => Chain) next: unknown;
    }
    expect((await opened(Chain)).boxes.next.shape).to.equal('{ "next": { "next": { "next": … } } }');
    await rig.database.exec('DELETE FROM stemflow_log; DELETE FROM stemflow_executions');
    const { boxes } = await opened(z.object({ size: z.union([z.literal('s'), z.string()]) }));
    expect(boxes.size).not.to.have.property('choices');
  });

  it('neither log nor show a text that stands where an object with a secret should', async () => {
    const { post, value, one } = await opened(payloads.zod, ['home.city', 'stops.city']);
    const payload = { size: 's', home: 'tulip', stops: ['tulip'] };
    const refusal = await post('send', { event: 'fill', payload }, 422);
    expect(JSON.stringify([refusal, await logOf(one)])).not.to.include('tulip');
    await one.send('fill', payload);
    expect(JSON.stringify([await value(3, ['home']), await value(3, ['stops', 0])])).not.to.include('tulip');
  });
});
