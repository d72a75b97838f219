/** Node's arguments for a process that loads TypeScript as the tests do. It must start in the repository's root. */
export const WITH_TYPESCRIPT = ['--require', require.resolve('../run/register.cjs')];
