import { expect } from 'chai';
import { compileSpec } from 'stemflow';
import { trip } from '../support/trip';
import { Project } from './project';
import { DOOR, FAULTY_LAMP, IMPORTS, LAMP } from './samples';

describe('stemflow inspect', () => {
  it('prints the spec, or the IR', () => {
    const project = new Project({ 'door.json': DOOR });
    expect(JSON.parse(project.stemflow('inspect door.json').stdout)).to.eql(DOOR);
    expect(JSON.parse(project.stemflow('inspect door.json --ir').stdout)).to.eql(compileSpec(DOOR as any));
  });

  it('prints invocations and compensations in both forms', () => {
    const project = new Project({ 'trip.json': trip() });
    expect(JSON.parse(project.stemflow('inspect trip.json').stdout)).to.eql(trip());
    const [invoke] = JSON.parse(project.stemflow('inspect trip.json --ir').stdout).states[0].invoke;
    expect([invoke.route[0].compensate, invoke.onError[0].to]).to.eql(['undo', ['failed']]);
  });

  it('asks which of several workflows is meant, and takes an id, a class name or --all', () => {
    const project = new Project({ 'two.ts': `${LAMP} export const door = ${JSON.stringify(DOOR)};` });
    expect(project.stemflow('inspect two.ts').stderr).to.include('--workflow: Lamp (lamp), door.');
    expect(project.stemflow('inspect two.ts -w dor').stderr).to.include("Did you mean 'door'?");
    expect(JSON.parse(project.stemflow('inspect two.ts -w lamp').stdout).id).to.equal('lamp');
    expect(JSON.parse(project.stemflow('inspect two.ts -w Lamp').stdout).id).to.equal('lamp');
    expect(JSON.parse(project.stemflow('inspect two.ts --all').stdout)).to.have.length(2);
  });

  it('takes the flow that includes the others', () => {
    const project = new Project({
      'a.ts': `${IMPORTS}
        @Flow({ id: 'inner', route: ['a'] }) export class Inner extends Workflow { @Stage() a() {} }
        @Flow({ id: 'outer', route: ['b'] }) export class Outer extends Workflow { @From(Inner) b!: From; }`,
    });
    expect(JSON.parse(project.stemflow('inspect a.ts').stdout).id).to.equal('outer');
  });

  it('prints the errors of a faulty workflow as check does', () => {
    const project = new Project({ 'lamp.ts': FAULTY_LAMP });
    const { status, stdout, stderr } = project.stemflow('inspect lamp.ts');
    expect([status, stdout]).to.eql([1, '']);
    expect(stderr).to.include(`${project.placeOf('lamp.ts', "to: 'of'")}: error:`);
  });
});
