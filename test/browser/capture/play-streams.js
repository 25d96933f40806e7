import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { ALL_BROWSERS, BROWSERS, launch, reasonToSkip } from '../../support/browsers.js';
import { CUES } from '../../support/episode-facts.js';
import { DriverError } from '../../support/webkit/launch.js';
import { mediaFolder } from './media.js';
import { runInPage, startSite } from './site.js';

/** Seconds by which a match may differ from the picture: half a frame of film when heard ahead, or else a frame. */
const TOLERANCE = { mse: 0.021, file: 0.021, webaudio: 0.042 };

const LONG_RUN = Boolean(process.env.DOUKI_ALL);
const PEERS = ['video.js', 'hls.js'];

/** Calls `define(run, context)` for each browser, to declare tests. `run(module, name, row)` is `runInPage`. */
export function inEachBrowser(title, define, browsers = BROWSERS) {
  for (const name of browsers) {
    describe(`${title}, in ${name}`, { skip: reasonToSkip(name) }, () => {
      const context = { name };
      before(async () => {
        [context.site, context.browser] = await Promise.all([startSite(), launch(name)]);
        context.tab = await context.browser.newPage();
      });
      after(() => Promise.all([context.browser?.close(), context.site?.close()]));
      // A crashed tab ends WebKit's session, and the rows after it must not fail for that.
      const restart = async (error) => {
        if (error instanceof DriverError) {
          await context.browser.close();
          context.browser = await launch(name);
          context.tab = await context.browser.newPage();
        }
        throw error;
      };
      define((...args) => runInPage(context.tab, context.site, ...args).catch(restart), context);
    });
  }
}

function check(row, seen, t) {
  assert.match(seen.errors.join('\n'), new RegExp(row.error ?? '^$'));
  assert.equal(seen.hearing, row.hearing);
  if (row.reason) return assert.deepEqual([seen.reason, seen.heard], [row.reason, []]);

  const figures = ['error', 'lock', 'drop'].filter((key) => key in seen);
  t.diagnostic(figures.map((key) => `${key} ${Math.round(seen[key] * 1000)} ms`).join(', '));
  assert.equal(seen.first ?? seen.during, CUES[row.unseekable ? 0 : 2].text);
  assert.ok(Math.abs(seen.error) <= TOLERANCE[row.hearing], `the match is ${seen.error} s from the picture`);
  if (row.hearing === 'webaudio') {
    assert.ok(seen.lock <= 3 * Math.max(1, row.rate ?? 1), `it took ${seen.lock} s to lock`);
    if (row.cutAt) assert.ok(seen.drop <= 2, `it took ${seen.drop} s to drop`);
  } else {
    if (!row.unseekable) assert.deepEqual([seen.between, seen.matches], ['', row.matches ?? 1]);
    if (!row.live) assert.ok(seen.early > 0, 'the line was found before it was due');
  }
}

/** A row once for each of its players. The long run adds the long rows, and the oldest version of each peer. */
function runsOf(row) {
  if (row.long && !LONG_RUN) return [];
  const peers = row.players.filter((player) => PEERS.includes(player));
  const oldest = (row.oldest ?? LONG_RUN) ? peers.map((player) => `${player}-oldest`) : [];
  return [...row.players, ...oldest].map((player) => ({ ...row, player }));
}

/** WebKit plays the `core` rows, and the rest in the long run, with the newest version of each player. */
const runsInWebKit = (row) => (row.core || LONG_RUN ? row.players.map((player) => ({ ...row, player })) : []);

/** Firefox plays those too, and the rows in which browsers differ, and the rest in the long run. */
const runsInFirefox = (row) => (row.core || row.needs || row.hearing === 'webaudio' || LONG_RUN ? runsOf(row) : []);

const RUNS = { chromium: runsOf, firefox: runsInFirefox, webkit: runsInWebKit };

export function playStreams(title, rows) {
  const define = (run, context) => {
    for (const row of rows.flatMap(RUNS[context.name])) {
      it(`${row.name} (${row.player}) ${row.reason ? 'says why it is not heard' : 'shows the right line'}`, async (t) => {
        if (context.name === 'webkit' && row.webKit) return t.skip(`WebKitGTK ${row.webKit}`);
        // Players give up on a server that is still encoding.
        await mediaFolder(/\/[\w-]+\/([\w-]+)\//.exec(row.src ?? '/media/dash/')?.[1] ?? 'episode');
        const seen = await run('watch.js', 'watch', row);
        if (seen.lacks) return t.skip(`this browser has no ${seen.lacks}`);
        check(row, seen, t);
        for (const file of row.fetchesOnce ?? []) {
          assert.equal(context.site.requests.filter(({ path }) => path.endsWith(file)).length, 1, file);
        }
        for (const file of row.fetches ?? []) {
          assert.ok(
            context.site.requests.some(({ path }) => path.endsWith(file)),
            `${file} was played`,
          );
        }
      });
    }
  };
  inEachBrowser(title, define, ALL_BROWSERS);
}
