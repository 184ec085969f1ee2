import { applyPlan, describeFormat, negotiate as negotiateTarget, planPipeline } from '@rx-v4l2/core';
import { printable, toShellScript, withMedia } from '@rx-v4l2/core';
import type { Constraints, Format, Media, PipelineRequest, Plan, Settings, Target, Topology } from '@rx-v4l2/core';
import { catchError, EMPTY, first, lastValueFrom, type Observable } from 'rxjs';
import { defaultEnds } from '../default-ends';
import { errorKind } from '../errors';
import { isTopologyDump } from '../file-limits';
import { constraintsOf, type WishOptions } from '../flags';
import { keepingTheRest, unlessOverconstrained } from '../keep';
import { findMedia, withTarget, type PadOptions } from '../locate';
import { missedIdeals } from '../remarks';
import { showRectangle, stepRow } from '../render/topology';
import type { Source } from '../source';
import { columns, Failure, paint, printJson, printLines, UsageError, type Terminal } from '../terminal';

export interface NegotiateOptions extends WishOptions, PadOptions {
  readonly from?: string;
  readonly to?: string;
  readonly input?: string;
  readonly apply?: boolean;
  readonly script?: boolean;
  readonly json?: boolean;
}

/** An entity's name can itself hold a colon, so a whole name wins over `name:pad`. */
function readEnd({ entities }: Topology, name: string): PipelineRequest['to'] {
  const [, entity, pad, stream] = /^"?(.*?)"?:(\d+)(?:\/(\d+))?$/.exec(name) ?? [];
  if (entity === undefined || entities.some((one) => one.name === name)) return name;
  return { entity, pad: Number(pad), ...(stream && { stream: Number(stream) }) };
}

/** A failure to plan on a dump says little about the camera. */
async function blameDump(error: unknown, source: Source): Promise<never> {
  if (errorKind(error) !== 'overconstrained' || !(await isTopologyDump(source))) throw error;
  throw new Failure(
    `${(error as Error).message} A dump shows only the current formats and routes; \`rx-v4l2 snapshot\` records what else a driver takes.`,
  );
}

/** A dump's video nodes have none, and neither has a pad for statistics. */
const formatOf = (target: Target): Promise<Format | undefined> =>
  lastValueFrom(target.getFormat().pipe(catchError(() => EMPTY)), { defaultValue: undefined });

async function planOn(media: Media, request: PipelineRequest, applies = false): Promise<Plan> {
  const { to } = request;
  const end = typeof to === 'string' ? media.videoNode(to) : media.pad(to.entity, to.pad, { stream: to.stream });
  const plans = (constraints: Constraints): Observable<Plan> => planPipeline(media, { ...request, constraints });
  const attempt = async (wishes: Constraints): Promise<Settings> =>
    (await lastValueFrom(plans(wishes).pipe(first()))).result;
  const constraints = await keepingTheRest(request.constraints, await formatOf(end), attempt);
  return lastValueFrom(plans(constraints).pipe(applies ? applyPlan(media) : first()));
}

async function pipeline(
  terminal: Terminal,
  source: Source,
  constraints: Constraints,
  options: NegotiateOptions,
): Promise<Settings> {
  const { kernel } = source;
  const { path, entity } = await findMedia(source);
  const named = options.to ?? entity?.name;
  const ends = withMedia(path, (media) => (named === undefined ? media.inspect() : media.topology()), { kernel });
  const topology = await lastValueFrom(ends);
  const defaults = named === undefined ? await defaultEnds(source, path, topology) : undefined;
  const [to = '', ...others] = defaults?.nodes ?? [readEnd(topology, named ?? '')];
  const input = /^\d+$/.test(options.input ?? '') ? Number(options.input) : options.input;
  const from = options.from ?? defaults?.from ?? (source.type === 'media' ? source.camera?.name : undefined);
  const planTo = (end: PipelineRequest['to']): Promise<Plan> =>
    lastValueFrom(
      withMedia(path, (media) => planOn(media, { from, to: end, constraints, input }, options.apply), { kernel }),
    );
  const plan = await planTo(to).catch(async (error: unknown) => {
    for (const other of errorKind(error) === 'overconstrained' ? others : []) {
      const found = await unlessOverconstrained(planTo(other));
      if (found) return found;
    }
    return blameDump(error, source);
  });
  if (options.json) printJson(terminal, plan);
  else if (options.script) terminal.out(toShellScript(plan));
  else {
    const view = plan.fieldOfView;
    const steps = columns(plan.steps.map((step) => ['', ...stepRow(step), ...(step.assumed ? ['(assumed)'] : [])]));
    printLines(terminal, [
      paint(terminal, 'bold', describeFormat(plan.result)),
      printable(plan.path.join(' -> ')),
      ...(view ? [`Shows ${showRectangle(view.shown)} of the sensor's ${showRectangle(view.sensor)}`] : []),
      ...(plan.assumed
        ? ["The driver's trials show nothing of the steps marked as assumed. Only applying proves them."]
        : []),
      ...steps,
    ]);
  }
  return plan.result;
}

function oneTarget(
  terminal: Terminal,
  source: Source,
  constraints: Constraints,
  options: NegotiateOptions,
): Promise<Settings> {
  return withTarget(source, options, async ({ path, target, pad, video }) => {
    const settle = (wishes: Constraints, dryRun = true): Promise<Settings> =>
      lastValueFrom(negotiateTarget(target, wishes, { dryRun }));
    const settings = await settle(await keepingTheRest(constraints, await formatOf(target), settle), !options.apply);
    const info = video && (await lastValueFrom(video.info()));
    const setup = {
      device: path,
      pad: pad?.index,
      stream: pad?.stream,
      queue: info?.role === 'output' ? info.role : undefined,
    };
    if (options.json) printJson(terminal, settings);
    else if (options.script) terminal.out(toShellScript({ ...setup, settings, frameRate: constraints.frameRate }));
    else printLines(terminal, [paint(terminal, 'bold', describeFormat(settings))]);
    if (info?.mediaCentric)
      terminal.err('This is only the end of a pipeline. To set up all of it, give its media device as the target.\n');
    return settings;
  });
}

export async function negotiate(terminal: Terminal, source: Source, options: NegotiateOptions): Promise<void> {
  const constraints = constraintsOf(options);
  const isPipeline =
    (options.to ?? options.from ?? options.input) !== undefined ||
    (source.type === 'media' && options.entity === undefined);
  if (isPipeline && (options.entity ?? options.pad ?? options.stream) !== undefined) {
    throw new UsageError('For a pipeline use --to ENTITY:PAD/STREAM. For one pad use --entity, --pad and --stream');
  }
  const result = await (isPipeline ? pipeline : oneTarget)(terminal, source, constraints, options);
  terminal.err(missedIdeals(constraints, result));
  if (constraints.frameRate && !result.interval) {
    terminal.err(
      options.apply
        ? 'The driver does not tell its frame rate.\n'
        : 'The frame rate is not known until the format is applied.\n',
    );
  }
  if (options.apply && source.isFile) terminal.err('Applied to a copy in memory. The file is unchanged.\n');
  else if (!options.apply && !options.json && !options.script && !source.isFile)
    terminal.err('This was a dry run. Add --apply to set it.\n');
}
