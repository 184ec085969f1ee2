// The benchmarks of speed that need no driver. bench/run starts this outside the lab.
// Only the part that runs is loaded. A browser's driver in the heap would lengthen every other part's garbage collections.
const [folder = '', name] = process.argv.slice(2);
const effort = { frames: 60, rounds: 9 };
if (name === 'pictures') await (await import('./pictures')).pictures(`${folder}/convert`);
else if (name === 'develop') await (await import('./develop')).develop(`${folder}/develop`);
else if (name === 'jobs') await (await import('./jobs')).jobs(folder, effort);
else if (name === 'rgba') await (await import('./rgba')).rgbaAlone(folder, effort);
else if (name === 'slow-encoder') await (await import('./slow-encoder')).slowEncoder(folder);
else if (name === 'live') await (await import('./live-delay')).liveDelay();
else await (await import('./command')).command('on this machine', 41);

export {};
