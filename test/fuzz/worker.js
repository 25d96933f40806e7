// Runs the inputs that fuzz.js asks for. It is a process of its own, so that a hang or a lack of memory ends only it.
import { DoukiError } from '../../plugin/core/util/errors.ts';
import { seededRandom } from '../support/music.js';
import { pick } from './mutate.js';

/** Readers turn whatever they catch into a DoukiError. These causes mean that a limit was missing all the same. */
const EXHAUSTION = /call stack|Invalid (string|array|typed array) length|allocation failed|maximum size exceeded/;

const { default: targets } = await import(process.argv[2]);
const seeds = {};

function isRefusal(error) {
  for (let cause = error; cause instanceof Error; cause = cause.cause) if (EXHAUSTION.test(cause.message)) return false;
  return error instanceof DoukiError && error.code !== 'internal';
}

const handlers = {
  list: () => ({ names: Object.keys(targets) }),

  async make({ name, seed, index }) {
    seeds[name] ??= await targets[name].seeds();
    const random = seededRandom(Math.imul(seed, 1_000_003) ^ Math.floor(seededRandom(index)() * 2 ** 32));
    return { input: Buffer.from(targets[name].mutate(pick(seeds[name], random), random)) };
  },

  async run({ name, input }) {
    const before = process.cpuUsage();
    let result = { outcome: 'accepted' };
    try {
      await targets[name].run(new Uint8Array(input));
    } catch (error) {
      result = isRefusal(error)
        ? { outcome: 'refused' }
        : { fault: String(error?.cause?.stack ?? error?.stack ?? error) };
    }
    const { user, system } = process.cpuUsage(before);
    return { ...result, milliseconds: (user + system) / 1000, peakMiB: process.resourceUsage().maxRSS / 1024 };
  },
};

process.on('message', async (message) => process.send(await handlers[message.type](message)));
