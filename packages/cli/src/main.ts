// Starting up takes longer than listing does. So a plain `list` has a small bundle of its own, with no argument parser.
const args = process.argv.slice(2);

if (args[0] === 'list' && args.slice(1).every((arg) => arg === '--json')) {
  await import(new URL('quick-list.js', import.meta.url).href);
} else {
  const [{ run }, { terminal }] = await Promise.all([import('./program'), import('./process-terminal')]);
  process.exitCode = await run(args, terminal);
}

export {};
