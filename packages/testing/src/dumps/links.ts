import { printable } from '@rx-v4l2/core';
import type { FakeLink, FakeSubdev, FakeVideoNode } from '../declare/types';
import { LoadError } from '../files/load-error';

/** A link as one of its ends prints it. */
export interface LinkLine {
  readonly id: number;
  readonly name: string;
  readonly pad: number;
  readonly isOutgoing: boolean;
  readonly remote: string;
  readonly remotePad: number;
  readonly flags: string;
  /** It is written `'name':pad0`, as the first versions of media-ctl did. */
  readonly isOldStyle: boolean;
  readonly line: number;
}

function stateOf({ flags }: LinkLine): Pick<FakeLink, 'enabled' | 'immutable' | 'dynamic'> {
  return {
    enabled: /\b(ENABLED|ACTIVE)\b/.test(flags),
    immutable: /\bIMMUTABLE\b/.test(flags),
    dynamic: /\bDYNAMIC\b/.test(flags),
  };
}

function keyOf(link: LinkLine): string {
  const ends = [
    [link.name, link.pad],
    [link.remote, link.remotePad],
  ];
  return JSON.stringify([link.isOutgoing ? ends : ends.reverse(), stateOf(link)]);
}

type FakeEntity = FakeSubdev | FakeVideoNode;

/** The very first media-ctl printed a link only at its source. This makes up the line that its sink would have had. */
function addIncoming(lines: readonly LinkLine[], entities: readonly FakeEntity[]): readonly LinkLine[] {
  if (!lines.every(({ isOutgoing, isOldStyle }) => isOutgoing && isOldStyle)) return lines;
  // A name that two entities share does not say which of them is meant.
  const byName = new Map<string | undefined, FakeEntity | undefined>();
  for (const entity of entities) byName.set(entity.name, byName.has(entity.name) ? undefined : entity);
  return lines.flatMap((link) => {
    const { name, pad, remote, remotePad } = link;
    const sink = byName.get(remote);
    if (sink?.id === undefined || sink.pads?.[remotePad]?.direction !== 'sink') return link;
    return [
      link,
      { ...link, id: sink.id, name: remote, pad: remotePad, isOutgoing: false, remote: name, remotePad: pad },
    ];
  });
}

/**
 * media-ctl prints each link twice, once at each end. A line without its twin shows that the dump has lost something.
 * Pairing them also finds the right entity where two have the same name.
 */
export function joinLinks(printed: readonly LinkLine[], entities: readonly FakeEntity[]): FakeLink[] {
  const lines = addIncoming(printed, entities);
  const pads = new Map(entities.map((entity) => [entity.id, entity.pads]));
  const directionAt = ({ id, pad }: LinkLine): string | undefined => pads.get(id)?.[pad]?.direction;
  const incoming = new Map<string, LinkLine[]>();
  for (const link of lines.filter(({ isOutgoing }) => !isOutgoing).reverse()) {
    const twins = incoming.get(keyOf(link));
    if (twins) twins.push(link);
    else incoming.set(keyOf(link), [link]);
  }
  const orphan = ({ remote, line }: LinkLine): never => {
    const lack = entities.some(({ name }) => name === remote) ? 'does not show the same link' : 'is not in the dump';
    throw new LoadError(
      `This link leads to "${printable(remote)}", which ${lack}. The dump is cut short, abridged or damaged.`,
      { line },
    );
  };
  const links = lines
    .filter(({ isOutgoing }) => isOutgoing)
    .map((source) => {
      const sink = incoming.get(keyOf(source))?.pop() ?? orphan(source);
      return {
        source: { entity: source.id, pad: source.pad },
        sink: { entity: sink.id, pad: sink.pad },
        ...stateOf(source),
        ...((directionAt(source) !== 'source' || directionAt(sink) !== 'sink') && { anyDirection: true }),
      };
    });
  for (const [left] of incoming.values()) if (left) orphan(left);
  return links;
}
