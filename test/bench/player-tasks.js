// How long our code holds a page's main thread. A trace gives each task and its processor time, which other programs
// do not inflate. A profile gives our share of it, which includes our part of the player's own calls.

/** Each sample's time, and whether one of our files was on the stack. */
function samplesOf({ nodes, samples, timeDeltas, startTime }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const ours = new Set();
  const visit = ({ id, callFrame, children = [] }, inOurs) => {
    if (inOurs || callFrame.url.includes('/dist/')) ours.add(id);
    for (const child of children) visit(byId.get(child), ours.has(id));
  };
  visit(nodes[0], false);
  let time = startTime;
  return samples.map((id, i) => ({ time: (time += timeDeltas[i]), ours: ours.has(id) }));
}

/** The most milliseconds that our code took in any one task during `act`. */
export async function longestTask(page, act) {
  const session = await page.createCDPSession();
  await session.send('Profiler.enable');
  await session.send('Profiler.setSamplingInterval', { interval: 1000 });
  await session.send('Profiler.start');
  await page.tracing.start({ categories: ['-*', 'disabled-by-default-devtools.timeline', 'blink.user_timing'] });
  await page.evaluate(() => void performance.mark('main-thread'));
  await act();
  const samples = samplesOf((await session.send('Profiler.stop')).profile);
  const { traceEvents } = JSON.parse(new TextDecoder().decode(await page.tracing.stop()));

  const main = traceEvents.find(({ name }) => name === 'main-thread');
  const shares = traceEvents
    .filter(({ name, pid, tid, tdur }) => name === 'RunTask' && pid === main.pid && tid === main.tid && tdur > 500)
    .map(({ ts, dur, tdur }) => {
      const within = samples.filter(({ time }) => time >= ts && time < ts + dur);
      return (tdur / 1000) * (within.filter(({ ours }) => ours).length / (within.length || 1));
    });
  const longest = Math.max(0, ...shares);
  if (longest === 0) throw new Error('The trace and the profile show no task of ours.');
  return longest;
}
