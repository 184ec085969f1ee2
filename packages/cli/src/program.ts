import { printable } from '@rx-v4l2/core';
import { Command, CommanderError, Option } from 'commander';
import { version } from '../package.json';
import type { ControlsOptions } from './commands/controls';
import { errorKind } from './errors';
import { hintFor } from './habits';
import { examples, withPadOptions, withWishOptions } from './options';
import { describeCapture, describeRecord } from './picture-commands';
import { withCodeNames } from './render/code-names';
import { openSource, type Source, type SourceOptions } from './source';
import { splitControlWords } from './target';
import { UsageError, type Failure, type Terminal } from './terminal';

/** Each subcommand is loaded only when it is run, since loading takes longer than most of them do. */
type Loader<Options> = () => Promise<(terminal: Terminal, source: Source, options: Options) => Promise<number | void>>;

const TARGET =
  "a node's path or number, a camera's name or id, a snapshot, a dump, or - for standard input (default: the first camera)";

function createProgram(terminal: Terminal, setStatus: (status: number) => void): Command {
  const program = new Command('rx-v4l2')
    .description(
      'Ask a Linux camera what it can do, set it up and take pictures. Works on devices, snapshots and pasted dumps.',
    )
    .version(version)
    .option('-d, --device <target>', 'the target, as v4l2-ctl takes it')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride()
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (text, write) => write(`${text.trimEnd().split('\n').map(printable).join('\n')}\n${hintFor(text)}`),
    })
    .showHelpAfterError('Add --help for usage.')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 list',
        'rx-v4l2 capture -o photo.jpg',
        'rx-v4l2 capture --size 1280x720 --fit -o photo.jpg',
        'rx-v4l2 record -o clip.mp4 --seconds 10',
        'rx-v4l2 controls brightness=10',
        'rx-v4l2 modes /dev/video0',
        'media-ctl -p | rx-v4l2 check -',
      ),
    );

  const device = (): string | undefined => program.opts<{ device?: string }>().device;

  async function runOn<Options>(
    name: string,
    target: string | undefined,
    options: Options,
    load: Loader<Options>,
  ): Promise<void> {
    if (target !== undefined && device() !== undefined)
      throw new UsageError('Give the target once: with -d, or without');
    const source = await openSource(terminal, target ?? device(), options as SourceOptions);
    const isJson = name === 'snapshot' || (options as { json?: boolean }).json === true;
    const action = await load();
    setStatus((await withCodeNames(terminal, source, isJson, (named) => action(named, source, options))) ?? 0);
  }

  function onTarget<Options>(name: string, description: string, load: Loader<Options>): Command {
    return program
      .command(name)
      .description(description)
      .argument('[target]', TARGET)
      .option(
        '--node <path>',
        "in a file of several nodes or cameras: the one to use, by its path or the camera's name",
      )
      .action((target: string | undefined, options: Options) => runOn(name, target, options, load));
  }

  program
    .command('list')
    .description('list the cameras, and then every node with its role')
    .argument('[file]', 'a snapshot or a dump to list instead of this machine')
    .option('--json', 'print an array of nodes')
    .addHelpText('after', examples('rx-v4l2 list', 'rx-v4l2 list board.json --json'))
    .action(async (file: string | undefined, options: { json?: boolean }) => {
      if (device() !== undefined) throw new UsageError('list shows every device, so it takes no -d');
      const kernel = file === undefined ? terminal.kernel : await (await import('./files')).kernelOf(terminal, file);
      await (await import('./commands/list')).list(terminal, kernel, options);
    });

  describeCapture(
    onTarget('capture', 'save photos, or write raw frames', async () => (await import('./commands/capture')).capture),
  );
  describeRecord(
    onTarget('record', 'record a video, with ffmpeg', async () => (await import('./commands/record')).record),
  );

  const loadControls: Loader<ControlsOptions> = async () => (await import('./commands/controls')).controls;
  onTarget('controls', 'show, set or watch controls, such as brightness and exposure', loadControls)
    .argument('[name=value...]', 'controls to set, all or nothing; a name alone shows that control')
    .option('--watch', 'go on to print each change, whoever makes it')
    .option('--json', 'print an array of controls; with --watch, a line for each change')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 controls',
        "rx-v4l2 controls 0 auto_exposure='Manual Mode' exposure_time_absolute=300",
        'rx-v4l2 controls --watch',
      ),
    )
    .action(async (first: string | undefined, rest: string[], options: Omit<ControlsOptions, 'words'>) => {
      const all = first === undefined ? [] : [first, ...rest];
      const { target, words } = device() === undefined ? await splitControlWords(terminal.kernel, all) : { words: all };
      await runOn('controls', target, { ...options, words }, loadControls);
    });

  withPadOptions(
    onTarget('modes', 'show the codes, sizes and rates on offer', async () => (await import('./commands/modes')).modes),
  )
    .option('--json', 'print an array of modes')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 modes /dev/video0',
        "rx-v4l2 modes /dev/media0 --entity 'Scaler' --pad 1",
        'v4l2-ctl --list-formats-ext | rx-v4l2 modes -',
      ),
    );

  withWishOptions(
    withPadOptions(
      onTarget(
        'negotiate',
        'choose a format for a node, a pad or a whole pipeline; a dry run unless --apply',
        async () => (await import('./commands/negotiate')).negotiate,
      ),
    ),
  )
    .option('--to <end>', 'where the pipeline ends: a capture node, by name or path, or ENTITY:PAD[/STREAM]')
    .option('--from <entity>', 'an entity that the pipeline must start at or pass through')
    .option('--input <input>', 'on a capture card: the input to select, by number or name')
    .option('--apply', 'set it, all or nothing')
    .addOption(new Option('--script', 'print a shell script of media-ctl and v4l2-ctl commands').conflicts('json'))
    .option('--json', 'print the result, or the plan')
    .addHelpText('after', 'A size or a code that you do not name stays as it is, where it can.')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 negotiate /dev/video0 --size 1280x720 --rate 30.. --code MJPG,YUYV',
        "rx-v4l2 negotiate /dev/media0 --to 'RGB/YUV Capture' --size 640x360 --code RGB3 --exact --apply",
        'rx-v4l2 negotiate board.json --size 1920x1080 --script > setup.sh',
      ),
    );

  onTarget(
    'graph',
    "show a media device's topology, with its formats",
    async () => (await import('./commands/graph')).graph,
  )
    .addOption(
      new Option('--format <format>', 'how to draw it')
        .choices(['text', 'dot', 'mermaid'])
        .default('text')
        .conflicts('json'),
    )
    .option('--json', 'print { info, entities, links }')
    .addHelpText(
      'after',
      examples('rx-v4l2 graph /dev/media0', 'rx-v4l2 graph report.txt --format dot | dot -Tsvg > graph.svg'),
    );

  onTarget(
    'check',
    'say why a pipeline would not start; exit with 1 if it would not',
    async () => (await import('./commands/check')).check,
  )
    .option('--to <entity>', 'the capture node; without it, every pipeline is checked')
    .option('--json', 'print an array of findings')
    .addHelpText('after', examples('rx-v4l2 check /dev/video0', 'media-ctl -p | rx-v4l2 check -'));

  onTarget(
    'snapshot',
    'record a node or a whole media device as JSON, without changing it',
    async () => (await import('./commands/snapshot')).snapshot,
  ).addHelpText('after', examples('rx-v4l2 snapshot /dev/media0 > board.json', 'rx-v4l2 modes board.json'));

  return program;
}

/** Runs the command and gives its exit status: 1 for a failure, 2 for a mistake in the arguments. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  let status = 0;
  try {
    await createProgram(terminal, (value) => (status = value)).parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const kind = errorKind(error);
    if (!kind) throw error;
    const { message, details = [] } = error as Error & Partial<Failure>;
    terminal.err(`rx-v4l2: ${printable(message)}\n`);
    for (const line of details) terminal.err(`${printable(line)}\n`);
    return kind === 'usage' ? 2 : 1;
  }
}
