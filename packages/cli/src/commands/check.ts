import { checkPipeline, printable, withMedia, type Finding } from '@rx-v4l2/core';
import { lastValueFrom } from 'rxjs';
import { findMedia, isCapture } from '../locate';
import type { Source } from '../source';
import { paint, printJson, printLines, type Terminal } from '../terminal';

const DUMP_LIMIT = "A dump cannot show the video nodes' formats";

function report(terminal: Terminal, findings: readonly Finding[], isFile: boolean): string[] {
  const having = (severity: Finding['severity']): Finding[] =>
    findings.filter((finding) => finding.severity === severity);
  const [errors, unknown] = [having('error'), having('unknown')];
  const names = (list: Iterable<string>): string => [...new Set(list)].map((name) => `"${printable(name)}"`).join(', ');
  const blocked = names(errors.flatMap(({ nodes }) => nodes));
  return [
    ...errors.map(({ message }) => `${paint(terminal, 'red', 'error')}: ${message}`),
    ...having('warning').map(({ message }) => `${paint(terminal, 'yellow', 'warning')}: ${message}`),
    ...(isFile && unknown.length > 0
      ? [
          `note: ${DUMP_LIMIT}, so ${unknown.length === 1 ? 'one link to a node was' : `${unknown.length} links to nodes were`} not checked.`,
        ]
      : unknown.map(({ message }) => `note: ${message}`)),
    errors.length > 0
      ? `Streaming would not start${blocked && ` at ${blocked}`}.`
      : having('warning').length > 0
        ? 'Streaming may not start, or its pictures may be wrong.'
        : paint(
            terminal,
            'green',
            unknown.length > 0 ? 'Every link that could be checked agrees.' : 'Every link agrees.',
          ),
  ];
}

/** Gives the exit status. */
export async function check(
  terminal: Terminal,
  source: Source,
  options: { to?: string; json?: boolean },
): Promise<number> {
  const { path, entity } = await findMedia(source);
  const to = options.to ?? (entity && isCapture(entity) ? entity.name : undefined);
  const findings = await lastValueFrom(
    withMedia(path, (media) => checkPipeline(media, { to }), { kernel: source.kernel }),
  );
  const explain = (finding: Finding): Finding =>
    source.isFile && finding.severity === 'unknown'
      ? { ...finding, message: `${finding.message} ${DUMP_LIMIT}.` }
      : finding;
  if (options.json) printJson(terminal, findings.map(explain));
  else printLines(terminal, report(terminal, findings, source.isFile));
  return Number(findings.some(({ severity }) => severity === 'error'));
}
