const env = (globalThis as { process?: { env: Record<string, string> } }).process?.env ?? {};
export const T = (name: string, value: number): number => (env[name] ? Number(env[name]) : value);
