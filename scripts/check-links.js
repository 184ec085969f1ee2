// Follows every relative link, and its heading, in the Markdown files that it is given.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const textOf = (file) => readFileSync(file, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub names them. */
function anchorsOf(file) {
  const counts = new Map();
  const headings = [...textOf(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
    counts.set(anchor, (counts.get(anchor) ?? -1) + 1);
    return counts.get(anchor) ? `${anchor}-${counts.get(anchor)}` : anchor;
  });
  return new Set([...headings, ...[...textOf(file).matchAll(/<a id="(.*?)"/g)].map(([, id]) => id)]);
}

const anchors = new Map();
let count = 0;
for (const file of process.argv.slice(2)) {
  for (const [, path, anchor] of textOf(file).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = path ? join(dirname(file), path) : file;
    if (anchor && existsSync(target) && !anchors.has(target)) anchors.set(target, anchorsOf(target));
    count++;
    if (existsSync(target) && (!anchor || anchors.get(target).has(anchor))) continue;
    console.error(`${file} links to ${path}${anchor ? `#${anchor}` : ''}, which does not exist`);
    process.exitCode = 1;
  }
}
if (count === 0) throw new Error('These files have no links');
if (!process.exitCode) console.log(`${count} links lead somewhere`);
