import { printable } from '@rx-v4l2/core';
import type { FakeLink, FakeNode } from '../declare/types';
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

/** Each link is printed at both ends. Pairing them finds what a dump has lost, and tells apart entities of one name. */
export function joinLinks(lines: readonly LinkLine[], entities: readonly FakeNode[]): FakeLink[] {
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
      };
    });
  for (const [left] of incoming.values()) if (left) orphan(left);
  return links;
}
