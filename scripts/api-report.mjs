// Usage: api-report.mjs [--check]   Writes the public API of the built entries to test/package/api, or compares it.
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { ROOT } from './setup.mjs';

const DECLARATIONS = { index: 'index', attach: 'attach', core: 'core', node: 'node/index' };
const fileOf = (entry) => join(ROOT, `dist/${DECLARATIONS[entry]}.d.ts`);
const entries = Object.keys(DECLARATIONS);

const configOf = (entry) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: fileOf(entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'ES2022', module: 'NodeNext', types: [], skipLibCheck: true },
          files: entries.map(fileOf),
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: join(ROOT, 'test/package/api'),
        reportTempFolder: join(ROOT, '.cache/api'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { 'ae-forgotten-export': { logLevel: 'error' } } },
    },
  });

const configs = entries.map(configOf);
const compilerState = CompilerState.create(configs[0]);
const localBuild = !process.argv.includes('--check');
const results = configs.map((config) =>
  Extractor.invoke(config, { compilerState, localBuild, printApiReportDiff: true }),
);
if (results.some(({ succeeded }) => !succeeded)) {
  console.error('If the API was meant to change, run `npm run api-report` and commit the result.');
  process.exitCode = 1;
}
