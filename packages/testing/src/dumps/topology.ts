// Reads `media-ctl -p`, from the style of 2011 on.
import { printable, type Entity, type Route } from '@rx-v4l2/core';
import type { FakeMedia, FakePad, FakeStream, FakeSubdev, FakeVideoNode } from '../declare/types';
import { checkName } from '../files/decode';
import { joinLinks, type LinkLine } from './links';
import { CodeBook, readPadState } from './pad-state';
import { refuseEllipsis, token, whole, type Scanner } from './scanner';

export const TOPOLOGY_START = token(
  /Media controller API version|Device topology\n|(?:[-*•] )?entity \d+: |pad\d+: |(?:<-|->) ["']/,
);

const NEXT_DUMP = token(/Media controller API version|Device topology\n/);
const BODY = token(/Device topology\n|(?:[-*•] )?entity \d+:|pad\d+: |(?:<-|->) ["']/);
const TITLE = token(/Device topology(?=\n)/);
const ENTITY = token(
  /(?:[-*•] )?entity (\d+): ((?:(?!\ntype ).){0,80}?) ?\((\d+) pads?, (\d+) links?(?:, (\d+) routes?)?\)/,
);
const TYPE = token(/type (V4L2 subdev|Node|Unknown) subtype (\w+)(?: flags \w+)?(?= )/);
const NODE = token(/device node name (\/\S+)/);
const ROUTES = token(/routes:/);
const ROUTE = token(/(\d+)\/(\d+) -> (\d+)\/(\d+) \[([\w,\s]{0,80})\]/);
const PAD = token(
  /pad(\d+): ((?:Sink|Source|Input|Output|Unknown|SINK|SOURCE|INTERNAL)(?:, ?(?:Must connect|\w+)){0,8})(?= )/,
);
const STATE = token(/\[((?:stream:|fmt:|dv\.|\w+ \d+x\d)[^[\]]{1,600})\]/);
const LINK = token(/(<-|->) (?:"(.{0,80}?)"|'(.{0,80}?)'):(?:pad)?(\d+) \[([\w,\s]{0,80})\]/);
const INSIDE = token(
  /(?:[-*•] )?entity \d+:|pad\d+:|(?:<-|->) ["']|\[(?:fmt|stream):|type (?:V4L2|Node)|device node name/,
);
const OPENINGS = ['- entity', 'type ', 'device node name', 'routes:', 'pad', '[', '<- ', '-> '];

const functions: Record<string, Entity['function']> = {
  Sensor: 'cam-sensor',
  Flash: 'flash',
  Lens: 'lens',
  Decoder: 'atv-decoder',
  Tuner: 'tuner',
};

interface Parsed {
  readonly spec: FakeSubdev | FakeVideoNode;
  readonly links: LinkLine[];
}

function readRoutes(scanner: Scanner): Route[] | undefined {
  if (!scanner.take(ROUTES)) return undefined;
  const routes: Route[] = [];
  for (let found, { line } = scanner; (found = scanner.take(ROUTE)); { line } = scanner) {
    const [sinkPad = 0, sinkStream = 0, sourcePad = 0, sourceStream = 0] = found
      .slice(0, 4)
      .map((part) => whole(part, line));
    routes.push({ sinkPad, sinkStream, sourcePad, sourceStream, active: /\bACTIVE/.test(found[4] ?? '') });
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
        line,
      });
    } else {
      const direction = /^(sink|input)/i.test(flags) ? 'sink' : 'source';
      // A dump shows the formats of one moment, and nothing of what a set would do.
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
  for (let found; (found = scanner.take(PAD)) && Number(found[0]) === pads.length;) {
    pads.push(readPad(scanner, found[1] ?? '', codes, { id, name, pad: pads.length }, links));
  }

  const counts = [
    ['pads', padCount, pads.length],
    ['links', linkCount, links.length],
    ['routes', routeCount ?? routes?.length ?? 0, routes?.length ?? 0],
  ] as const;
  const [what, stated, listed] = counts.find(([, promised, found]) => Number(promised) !== found) ?? [];
  if (what ?? !type) {
    const noun = stated === '1' ? what?.slice(0, -1) : what;
    const lack = noun ? `has ${stated} ${noun}, but the dump shows ${listed}` : 'has no type line';
    throw scanner.failure(`The entity "${printable(name)}" from line ${line} ${lack}.`);
  }

  if (type === 'Node' && subtype === 'V4L') {
    const role = pads[0]?.direction === 'source' ? 'output' : pads.length ? 'capture' : 'other';
    return {
      links,
      spec: { type: 'video', id, name, path, pads, role, driver: '', version: '0.0.0', format: null, events: [] },
    };
  }
  const isSubdev = type === 'V4L2 subdev' || Boolean(path?.includes('v4l-subdev'));
  const own = Object.hasOwn(functions, subtype) ? functions[subtype] : 'v4l2-subdev-unknown';
  // media-ctl has no word for a connector, and cannot tell one from a block that it does not know.
  const entityFunction = isSubdev ? own : type === 'Node' ? 'io-dtv' : 'unknown';
  return {
    links,
    spec: {
      type: 'subdev',
      id,
      name,
      path: isSubdev ? path : null,
      pads,
      routes,
      function: entityFunction,
      events: [],
    },
  };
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

export function parseTopology(scanner: Scanner): FakeMedia[] {
  const devices: FakeMedia[] = [];
  scanner.skipTo(TOPOLOGY_START);
  while (!scanner.isDone) {
    const { line } = scanner;
    const header = scanner.skipTo(BODY);
    refuseEllipsis(header, line);
    const info = readInfo(header, line);
    scanner.take(TITLE);
    const codes = new CodeBook();
    const entities: Parsed[] = [];
    for (let entity; (entity = readEntity(scanner, codes));) entities.push(entity);
    if (entities.length === 0) throw scanner.failure('An entity should begin here.');
    scanner.skipTrailer(NEXT_DUMP, INSIDE, OPENINGS);
    const specs = entities.map(({ spec }) => spec);
    devices.push({
      type: 'media',
      ...info,
      entities: specs,
      links: joinLinks(
        entities.flatMap(({ links }) => links),
        specs,
      ),
    });
  }
  return devices;
}
