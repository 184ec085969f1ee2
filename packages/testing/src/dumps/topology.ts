// Reads `media-ctl -p`, from the style of 2011 on.
import { printable, type Route } from '@rx-v4l2/core';
import type { FakeMedia, FakePad, FakeStream, FakeSubdev, FakeVideoNode } from '../declare/types';
import { checkName } from '../files/decode';
import { LoadError } from '../files/load-error';
import { joinCodecNodes, toEntity } from './entities';
import { joinLinks, type LinkLine } from './links';
import { CodeBook, readPadState } from './pad-state';
import { readAll, refuseEllipsis, token, whole, type Scanner } from './scanner';

const TOPOLOGY_START = token(
  /Media controller API version|Media device information\n|Device topology\n|(?:[-*•] )?entity \d+: |pad\d+: (?:Sink|Source|Input|Output|SINK|SOURCE)|(?:<-|->) ["'][^\n]{0,80}\[[A-Z,]*\]/,
);

const NEXT_DUMP = token(/Media controller API version|Media device information\n|Device topology\n/);
const BODY = token(/Device topology\n|(?:[-*•] )?entity \d+:|pad\d+: |(?:<-|->) ["']/);
const TITLE = token(/Device topology(?=\n)/);
const ENTITY = token(
  /(?:[-*•] )?entity (\d+): ((?:(?!\ntype ).){0,80}?) ?\((\d+) pads?, (\d+) links?(?:, (\d+) routes?)?\)/,
);
const TYPE = token(/type (V4L2 subdev|Node|Unknown) subtype ((?:DVB|ALSA) [A-Z]+\b|\w+)(?: flags \w+)?(?= )/);
const NODE = token(/device node name (\/\S+)/);
const ROUTES = token(/routes:/);
const ROUTE = token(/(\d+)\/(\d+) -> (\d+)\/(\d+) \[([\w,\s]{0,80})\]/);
const PAD = token(
  /pad(\d+): ((?:Sink|Source|Input|Output|Unknown|SINK|SOURCE|INTERNAL)(?:, ?(?:Must connect|\w+)){0,8})(?= )/,
);
const STATE = token(/\[((?:stream:|fmt:|dv\.|\w+ \d+x\d)[^[\]]{0,600})\]/);
const LINK = token(/(<-|->) (?:"(.{0,80}?)"|'(.{0,80}?)'):(?:pad)?(\d+) \[([\w,\s]{0,80})\]/);
const INSIDE = token(
  /(?:[-*•] )?entity \d+:|pad\d+:|(?:<-|->) ["']|\[(?:fmt|stream):|type (?:V4L2|Node)|device node name/,
);
const OPENINGS = ['- entity', 'type ', 'device node name', 'routes:', 'pad', '[', '<- ', '-> '];

/** The lines of a topology that cannot be mistaken for other output, whatever stands before them. */
const STRAY =
  /entity \d+: .*\(\d+ pads?, \d+ links?|^pad\d+: [A-Z]|^(?:<-|->) ["'].*\[[A-Z,]*\]$|type (?:V4L2 subdev|Node) subtype|^device node name \//;

interface Parsed {
  readonly spec: FakeSubdev | FakeVideoNode;
  readonly links: LinkLine[];
}

function readRoutes(scanner: Scanner): Route[] | undefined {
  if (!scanner.take(ROUTES)) return undefined;
  const routes: Route[] = [];
  for (const { groups, line } of scanner.takeEach(ROUTE)) {
    const [sinkPad = 0, sinkStream = 0, sourcePad = 0, sourceStream = 0] = groups
      .slice(0, 4)
      .map((part) => whole(part, line));
    routes.push({ sinkPad, sinkStream, sourcePad, sourceStream, active: /\bACTIVE/.test(groups[4] ?? '') });
  }
  return routes;
}

function readPad(
  scanner: Scanner,
  flags: string,
  codes: CodeBook,
  at: Pick<LinkLine, 'id' | 'name' | 'pad'>,
  links: LinkLine[],
): FakePad {
  const streams: Record<number, FakeStream> = {};
  for (let { line } = scanner; ; { line } = scanner) {
    const [text] = scanner.take(STATE) ?? [];
    const [arrow, double, single, pad, linkFlags = ''] = (text === undefined && scanner.take(LINK)) || [];
    if (text !== undefined) {
      if (text.startsWith('dv.')) continue;
      const { stream, state } = readPadState(text, codes, line);
      streams[stream] = state;
    } else if (arrow) {
      links.push({
        ...at,
        isOutgoing: arrow === '->',
        remote: double ?? single ?? '',
        remotePad: whole(pad, line),
        flags: linkFlags,
        isOldStyle: double === undefined,
        line,
      });
    } else {
      const direction = /^(sink|input)/i.test(flags) ? 'sink' : 'source';
      // A dump shows the formats of one moment. It cannot say how the driver would answer a change, so none is taken.
      return { direction, mustConnect: /must.connect/i.test(flags), format: null, quirks: ['fixed-format'], streams };
    }
  }
}

function readEntity(scanner: Scanner, codes: CodeBook): Parsed | undefined {
  const { line } = scanner;
  const [number, name = '', padCount, linkCount, routeCount] = scanner.take(ENTITY) ?? [];
  if (number === undefined) return undefined;
  const id = whole(number, line);
  const [type, subtype = ''] = scanner.take(TYPE) ?? [];
  const [path = null] = scanner.take(NODE) ?? [];
  const routes = readRoutes(scanner);
  const pads: FakePad[] = [];
  const links: LinkLine[] = [];
  for (const { groups } of scanner.takeEach(PAD)) {
    if (Number(groups[0]) !== pads.length) break;
    pads.push(readPad(scanner, groups[1] ?? '', codes, { id, name, pad: pads.length }, links));
  }

  const counts = [
    ['pads', padCount, pads.length],
    ['links', linkCount, links.length],
    ['routes', routeCount ?? routes?.length ?? 0, routes?.length ?? 0],
  ] as const;
  const [what, stated, listed] = counts.find(([, promised, found]) => Number(promised) !== found) ?? [];
  if (what !== undefined || !type) {
    const noun = stated === '1' ? what?.slice(0, -1) : what;
    const lack = noun ? `has ${stated} ${noun}, but the dump shows ${listed}` : 'has no type line';
    throw scanner.failure(`The entity "${printable(name)}" from line ${line} ${lack}.`);
  }

  return { links, spec: toEntity({ id, name, type, subtype, path, pads, routes }) };
}

function readInfo(lines: readonly string[], line: number): Omit<FakeMedia, 'type' | 'entities'> {
  const keys = ['driver version', 'driver', 'model', 'serial', 'bus info', 'hw revision'];
  const values = new Map<string, string>();
  let last: string | undefined;
  for (const text of lines.slice(-40)) {
    const key = keys.find((one) => text === one || text.startsWith(`${one} `));
    if (key) values.set((last = key), text.slice(key.length + 1));
    else if (last) values.set(last, `${values.get(last)} ${text}`.trim());
  }
  const [version = '', driver = '', model = '', serial = '', busInfo = '', revision] = keys.map((key) =>
    values.has(key) ? checkName(values.get(key) ?? '', line) : undefined,
  );
  return {
    driver,
    model,
    serial,
    busInfo,
    hardwareRevision: whole(revision ?? '0', line),
    version: version.split(' ')[0] || '0.0.0',
  };
}

/** Passes over other output, up to the next topology. A line of a topology there means that this one did not really end. */
function skipToNextDump(scanner: Scanner): string[] {
  const skipped: string[] = [];
  if (!scanner.sees(NEXT_DUMP)) scanner.expectEnd(INSIDE, OPENINGS);
  while (!scanner.isDone && !scanner.sees(NEXT_DUMP)) {
    const { line } = scanner;
    const text = scanner.skipLine().slice(0, 1000);
    if (STRAY.test(text)) throw scanner.strayLine(text, line);
    skipped.push(text);
  }
  return skipped;
}

/** Old versions of media-ctl say how many entities there are, a few lines before the dump. */
function checkEntityCount(before: readonly string[], count: number, line: number): void {
  const [, stated = count] = /^Found (\d{1,9}) entities$/m.exec(before.slice(-3).join('\n')) ?? [];
  if (Number(stated) === count) return;
  throw new LoadError(`media-ctl found ${stated} entities, but the dump shows ${count}. It is cut short or abridged.`, {
    line,
  });
}

/** Reads every topology in the text. */
export function readTopologies(scanner: Scanner): FakeMedia[] {
  const devices: FakeMedia[] = [];
  let before = scanner.skipTo(TOPOLOGY_START);
  while (!scanner.isDone) {
    const { line } = scanner;
    const header = scanner.skipTo(BODY);
    refuseEllipsis(header, line);
    const info = readInfo(header, line);
    scanner.take(TITLE);
    const codes = new CodeBook();
    const entities = readAll(() => readEntity(scanner, codes));
    if (entities.length === 0) throw scanner.failure('An entity should begin here.');
    const after = skipToNextDump(scanner);
    checkEntityCount(before, entities.length, line);
    before = after;
    const specs = joinCodecNodes(entities.map(({ spec }) => spec));
    const links = joinLinks(
      entities.flatMap((entity) => entity.links),
      specs,
    );
    const { codeNames } = codes;
    devices.push({ type: 'media', ...info, entities: specs, links, ...(codeNames && { codeNames }) });
  }
  return devices;
}
