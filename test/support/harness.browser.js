import { expect } from 'chai';

describe('the test browser', () => {
  it('shows the page, so that it gets animation frames', async () => {
    await new Promise(requestAnimationFrame);
    expect(document.visibilityState).to.equal('visible');
  });

  it('runs an AudioContext without a gesture', async () => {
    const context = new AudioContext();
    const tone = new OscillatorNode(context);
    tone.connect(context.destination);
    tone.start();
    tone.stop(0.05);
    await new Promise((resolve) => (tone.onended = resolve));
    expect(context.state).to.equal('running');
    await context.close();
  });
});
