import { expect } from 'chai';
import { runExample } from '../support/run-example';

describe('the trip example', () => {
  it('goes on at the hotel after a kill, books nothing twice, and releases all, latest first, when cancelled', () => {
    const { status, stdout, stderr } = runExample('trip');
    expect({ status, stderr }).to.eql({ status: 0, stderr: '' });
    expect(stdout.split('\n')).to.eql([
      '  worker 1 asks to book the flight: booked',
      '  worker 1 asks to book the hotel: booked',
      'Worker 1 ended by SIGKILL.',
      'The trip is booking, at the stage hotel. The agency holds: flight, hotel.',
      "Worker 2 resumes, once worker 1's lease has run out. That takes a few seconds.",
      '  worker 2 asks to book the hotel: a repeat, not booked again',
      '  worker 2 asks to book the car: booked',
      'The trip is booking, at the stage car. The agency holds: flight, hotel, car.',
      'The car is not confirmed, so the traveller cancels.',
      '  worker 2 asks to release the car: released',
      '  worker 2 asks to release the hotel: released',
      '  worker 2 asks to release the flight: released',
      'The trip is cancelled. The agency holds: nothing.',
      '',
    ]);
  });
});
