import { main } from '../node/cli/main.ts';

// Not awaited: chunks that load later import this one, and would wait for it for ever.
void main(process.argv.slice(2));
