import { checkPipeline, isCapture, printable, withMedia, type Finding } from '@rx-v4l2/core';
import { lastValueFrom } from 'rxjs';
import { findMedia } from '../locate';
import type { Source } from '../source';
import { paint, printJson, printLines, type Terminal } from '../terminal';

const DUMP_LIMIT = "A dump cannot show the video nodes' formats";

/** The finding which says that no link at all was compared is the only one with neither end. */
const isNothingChecked = ({ source, sink }: Finding): boolean => !source && !sink;

/** In a file, the names of the video nodes whose formats it lacks. A dump lacks them all. */
async function nodesWithoutFormats({ isFile, kernel }: Source, path: string): Promise<Set<string>> {
  if (!isFile) return new Set();
  const { entities } = await lastValueFrom(withMedia(path, (media) => media.inspect(), { kernel }));
  const nodes = entities.filter(({ type }) => type === 'video');
  return new Set(nodes.some(({ pads }) => pads[0]?.streams?.[0]?.format) ? [] : nodes.map(({ name }) => name));
}

/** A link that several capture nodes may depend on is found once for each of them. */
function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const byMessage = new Map<string, Finding>();
  for (const finding of findings) {
    const earlier = byMessage.get(finding.message)?.nodes ?? [];
    byMessage.set(finding.message, { ...finding, nodes: [...new Set([...earlier, ...finding.nodes])] });
  }
  return [...byMessage.values()];
}

function verdict(terminal: Terminal, findings: readonly Finding[]): string {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const blocked = [...new Set(errors.flatMap(({ nodes }) => nodes))].map((name) => `"${printable(name)}"`).join(', ');
  if (errors.length > 0) return `Streaming would not start${blocked && ` at ${blocked}`}.`;
  if (findings.some(({ severity }) => severity === 'warning'))
    return 'Streaming may not start, or its pictures may be wrong.';
  const nothing = findings.find(isNothingChecked);
  if (nothing) return paint(terminal, 'yellow', nothing.message);
  return paint(
    terminal,
    'green',
    findings.length > 0 ? 'Every link that could be checked agrees.' : 'Every link agrees.',
  );
}

function report(terminal: Terminal, findings: readonly Finding[], isDumpLimit: (one: Finding) => boolean): string[] {
  const having = (severity: Finding['severity']): Finding[] =>
    findings.filter((finding) => finding.severity === severity && !isNothingChecked(finding));
  const count = findings.filter(isDumpLimit).length;
  const unchecked = count === 1 ? 'one link to a node was' : `${count} links to nodes were`;
  return [
    ...having('error').map(({ message }) => `${paint(terminal, 'red', 'error')}: ${message}`),
    ...having('warning').map(({ message }) => `${paint(terminal, 'yellow', 'warning')}: ${message}`),
    ...having('unknown').flatMap((finding) => (isDumpLimit(finding) ? [] : `note: ${finding.message}`)),
    ...(count > 0 ? [`note: ${DUMP_LIMIT}, so ${unchecked} not checked.`] : []),
    verdict(terminal, findings),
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
  const dumpedNodes = await nodesWithoutFormats(source, path);
  // Scripts take `[]` to mean that a device is sound, and a webcam's inner links never have formats to compare.
  const reportSkipped = !options.json || dumpedNodes.size > 0;
  const found = await lastValueFrom(
    withMedia(path, (media) => checkPipeline(media, { to, reportSkipped }), { kernel: source.kernel }),
  );
  const findings = withoutRepeats(found);
  const isDumpLimit = ({ problem, source: from, sink }: Finding): boolean =>
    problem === 'unknown-format' && [from, sink].some((end) => end && dumpedNodes.has(end.entity));
  const explain = (finding: Finding): Finding =>
    isDumpLimit(finding) ? { ...finding, message: `${finding.message} ${DUMP_LIMIT}.` } : finding;
  if (options.json) printJson(terminal, findings.map(explain));
  else printLines(terminal, report(terminal, findings, isDumpLimit));
  return Number(findings.some(({ severity }) => severity === 'error'));
}
