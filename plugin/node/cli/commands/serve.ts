import { type Command, InvalidArgumentError } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import * as flag from './options.ts';
import { jobReporting, report } from '../terminal/output.ts';
import { count, paint, printable } from '../terminal/text.ts';
import { DEFAULT_MAX_UPLOAD_MIB, DEFAULT_PORT, DEFAULT_WRITES_A_MINUTE, type Sharing } from '../../server/settings.ts';

interface ServeFlags extends flag.CommonFlags {
  port?: number;
  host?: string;
  token?: string;
  maxUpload?: number;
  rateLimit?: number;
  trustProxy?: number;
}

/** A shorter token could be guessed within years, even at the default rate limit. */
const SAFE_TOKEN_LENGTH = 16;

const numberFrom = (least: number, most: number) => (text: string) => {
  const value = flag.wholeNumber(text);
  if (value < least || value > most) throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  return value;
};

function sharingOf({ host, token, maxUpload, rateLimit, trustProxy }: ServeFlags): Sharing | undefined {
  if (host === undefined) {
    if ([token, maxUpload, rateLimit, trustProxy].every((value) => value === undefined)) return undefined;
    const flags = '--token, --max-upload, --rate-limit and --trust-proxy';
    throw new DoukiError('invalid-argument', `${flags} are for a community library, so they need --host`);
  }
  const secret = (token ?? process.env.DOUKI_TOKEN)?.trim();
  if (!secret)
    throw new DoukiError('invalid-argument', '--host needs an upload token: set DOUKI_TOKEN or give --token');
  if (!/^[ -~]+$/.test(secret)) {
    throw new DoukiError('invalid-argument', 'the token must be printable ASCII, since it travels in an HTTP header');
  }
  return {
    host: host.replace(/^\[(.*)\]$/, '$1'),
    token: secret,
    maxUploadBytes: (maxUpload ?? DEFAULT_MAX_UPLOAD_MIB) * 2 ** 20,
    writesAMinute: rateLimit ?? DEFAULT_WRITES_A_MINUTE,
    proxies: trustProxy ?? 0,
  };
}

async function serve(named: string | undefined, flags: ServeFlags): Promise<void> {
  const sharing = sharingOf(flags);
  const { startServer } = await import('../../server/start-server.ts');
  const { defaultLibrary } = await import('../../files/library/default-library.ts');
  const folder = named ?? (await defaultLibrary(flags.dataDir));
  const warn = jobReporting(flags).onWarning ?? (() => undefined);
  if (sharing && sharing.token.length < SAFE_TOKEN_LENGTH) {
    warn(`the token is easy to guess; use ${SAFE_TOKEN_LENGTH} random characters or more`);
  }
  const { url, syncUrl, sections } = await startServer({
    folder,
    port: flags.port,
    sharing,
    // The build puts every chunk of the command in dist/node.
    studio: new URL('../site/studio/', import.meta.url),
    userscript: new URL('../douki.user.js', import.meta.url),
    validationWorker: new URL('./validation-worker.js', import.meta.url),
    warn,
  });
  report(flags, { url, mode: sharing ? 'community' : 'local', folder, sections, ...(sharing && { syncUrl }) }, [
    `${sharing ? 'The community library' : 'The studio'} is at ${paint('bold', url)}`,
    `Folder   ${printable(folder)} (${count(sections, 'section')})`,
    ...(sharing ? [`syncUrl  ${syncUrl}`] : []),
    paint('dim', 'Ctrl-C stops it.'),
  ]);
}

export function defineServe(program: Command): void {
  const command = program
    .command('serve')
    .summary('open the studio on a library, or share the library')
    .description(
      'Serve the studio and a library to this machine alone: the studio saves into the folder and borrows ffmpeg. ' +
        'With --host it is a community library instead, which anyone can read and holders of the token can change.',
    )
    .argument('[folder]', 'library folder, made if need be (default: the default library)', flag.nonEmpty)
    .option('-p, --port <number>', `port, or 0 for any (default: ${DEFAULT_PORT})`, numberFrom(0, 65535))
    .option('--host <address>', 'share the library on this address, such as 0.0.0.0', flag.nonEmpty)
    .option('--token <secret>', 'what publishing and removing need (env: DOUKI_TOKEN, which "ps" does not show)')
    .option('--max-upload <MiB>', `largest upload (default: ${DEFAULT_MAX_UPLOAD_MIB})`, numberFrom(1, 64))
    .option(
      '--rate-limit <number>',
      `uploads, removals and token checks a minute from one address (default: ${DEFAULT_WRITES_A_MINUTE})`,
      numberFrom(1, 1e6),
    )
    .option('--trust-proxy <number>', 'reverse proxies in front, which set X-Forwarded-For', numberFrom(0, 10))
    .addOption(flag.jsonOption())
    .action((folder?: string) => serve(folder, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Work on a library in the browser', 'serve songs/'],
    ['Share it, with the token in DOUKI_TOKEN', 'serve songs/ --host 0.0.0.0'],
  );
}
