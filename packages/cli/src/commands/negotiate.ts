import { applyPlan, describeFormat, negotiate as negotiateTarget, planPipeline } from '@rx-v4l2/core';
import { OverconstrainedError, printable, toShellScript, withMedia } from '@rx-v4l2/core';
import type { Constraints, PipelineRequest, Settings, Topology } from '@rx-v4l2/core';
import { first, lastValueFrom } from 'rxjs';
import { constraintsOf, type WishOptions } from '../flags';
import { findMedia, isCapture, nameList, withTarget, type PadOptions } from '../locate';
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
function readEnd({ entities }: Topology, to: string | undefined): PipelineRequest['to'] {
  // A node for statistics or embedded data is no end for pictures.
  const captures = entities.filter((entity) => isCapture(entity) && entity.pads[0]?.streams?.length !== 0);
  if (to === undefined && captures.length !== 1)
    throw new UsageError(`Say where the pipeline ends with --to: ${nameList(captures)}, or ENTITY:PAD`);
  const name = to ?? captures[0]?.name ?? '';
  const [, entity, pad, stream] = /^"?(.*?)"?:(\d+)(?:\/(\d+))?$/.exec(name) ?? [];
  if (entity === undefined || entities.some((one) => one.name === name)) return name;
  return { entity, pad: Number(pad), ...(stream && { stream: Number(stream) }) };
}

/** A failure to plan on a dump says little about the camera. Only a dump has no format on any video node. */
async function blameDump(error: unknown, { isFile, kernel }: Source, path: string): Promise<never> {
  if (!isFile || !(error instanceof OverconstrainedError)) throw error;
  const { entities } = await lastValueFrom(withMedia(path, (media) => media.inspect(), { kernel }));
  if (entities.some(({ type, pads }) => type === 'video' && pads[0]?.streams?.[0]?.format)) throw error;
  throw new Failure(
    `${error.message} A dump shows only the current formats and routes; \`rx-v4l2 snapshot\` records what else a driver takes.`,
  );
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
  const to = readEnd(await lastValueFrom(ends), named);
  const input = /^\d+$/.test(options.input ?? '') ? Number(options.input) : options.input;
  const plan = await lastValueFrom(
    withMedia(
      path,
      (media) =>
        planPipeline(media, { from: options.from, to, constraints, input }).pipe(
          options.apply ? applyPlan(media) : first(),
        ),
      { kernel },
    ),
  ).catch((error: unknown) => blameDump(error, source, path));
  if (options.json) printJson(terminal, plan);
  else if (options.script) terminal.out(toShellScript(plan));
  else {
    const view = plan.fieldOfView;
    const steps = columns(plan.steps.map((step) => ['', ...stepRow(step)]));
    printLines(terminal, [
      paint(terminal, 'bold', describeFormat(plan.result)),
      printable(plan.path.join(' -> ')),
      ...(view ? [`Shows ${showRectangle(view.shown)} of the sensor's ${showRectangle(view.sensor)}`] : []),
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
    const settings = await lastValueFrom(negotiateTarget(target, constraints, { dryRun: !options.apply }));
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
  const { interval } = await (isPipeline ? pipeline : oneTarget)(terminal, source, constraints, options);
  if (constraints.frameRate && !interval) {
    terminal.err(
      options.apply
        ? 'The driver does not tell its frame rate.\n'
        : 'The frame rate is not known until the format is applied.\n',
    );
  }
  if (options.apply && source.isFile) terminal.err('Applied to a copy in memory. The file is unchanged.\n');
  else if (!options.apply && !options.json && !options.script)
    terminal.err('This was a dry run. Add --apply to set it.\n');
}
