import { toDot, toMermaid, withMedia } from '@rx-v4l2/core';
import { lastValueFrom } from 'rxjs';
import { findMedia } from '../locate';
import { topologyText } from '../render/topology';
import type { Source } from '../source';
import { printJson, printLines, type Terminal } from '../terminal';

export async function graph(
  terminal: Terminal,
  source: Source,
  options: { format?: string; json?: boolean },
): Promise<void> {
  const { path } = await findMedia(source);
  const topology = await lastValueFrom(withMedia(path, (media) => media.inspect(), { kernel: source.kernel }));
  const { codeNames } = source;
  if (options.json) printJson(terminal, { ...topology, ...(codeNames && { codeNames }) });
  else if (options.format === 'dot') terminal.out(toDot(topology));
  else if (options.format === 'mermaid') terminal.out(toMermaid(topology));
  else printLines(terminal, topologyText(terminal, topology));
}
