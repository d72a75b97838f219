import type { AnyStep } from '../step';
import type { FirstParameter, FunctionOf, Member, Returned, SecondParameter } from './code';
import type { Fits } from './fits';
import type { HiddenFault } from './handlers';
import type { Mismatch, Mistake, Or, Quoted } from './mistake';
import type { KeyOf } from './names';
import type { AsStage, PacketOf } from './packets';

/** What is wrong with the member `Name` as the compensation of the stage `K`. */
export type CompensationFault<W, K, Name, Stage = FunctionOf<Member<W, K>>> =
  Name extends KeyOf<W>
    ? SignatureFault<FunctionOf<Member<W, Name>>, Stage, `compensation ${Quoted<Name>}`, Quoted<K>>
    : HiddenFault<W, Name, 'compensation'>;

type SignatureFault<F, Stage, Who extends string, StageName extends string> = F extends (
  packet: never,
  result: never,
  step: AnyStep,
) => unknown
  ? Or<PacketFault<F, PacketOfStage<Stage>, Who, StageName>, ResultFault<F, ResultOf<Stage>, Who, StageName>>
  : OrderMistake<Who>;

type OrderMistake<Who extends string> = Mistake<`${Who} can take only a packet, a result and a Step, in that order`>;

/** A property that `use` fills may have no type, and so no function to go by. */
type PacketOfStage<Stage> = [Stage] extends [never] ? unknown : FirstParameter<Stage>;

/** The result of a stage that returns `undefined` is the packet that it kept. */
type ResultOf<Stage> = PacketOf<AsStage<Returned<Stage>, [PacketOfStage<Stage>]>>;

type PacketFault<F, Packet, Who extends string, StageName extends string> = unknown extends Packet
  ? never
  : F extends (packet: Packet, ...rest: never[]) => unknown
    ? never
    : Mismatch<`${Who} does not accept the packet that ${StageName} takes`, Packet, FirstParameter<F>>;

type ResultFault<F, Result, Who extends string, StageName extends string> = F extends (
  packet: never,
  result: undefined,
  ...rest: never[]
) => unknown
  ? Fits<Result, SecondParameter<F>> extends true
    ? never
    : Mismatch<`${Who} does not accept the result of ${StageName}`, Result, SecondParameter<F>>
  : keyof AnyStep extends keyof SecondParameter<F>
    ? OrderMistake<Who>
    : Mismatch<
        `${Who} must accept undefined as the result, for when the outcome of ${StageName} is unknown`,
        Result | undefined,
        SecondParameter<F>
      >;
