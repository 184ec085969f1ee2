import { OverconstrainedError, printable, V4l2Error } from '@rx-v4l2/core';
import { recordSnapshot } from '@rx-v4l2/testing';
import { Command, CommanderError, Option } from 'commander';
import { lastValueFrom } from 'rxjs';
import { version } from '../package.json';
import { check } from './commands/check';
import { graph } from './commands/graph';
import { list } from './commands/list';
import { modes } from './commands/modes';
import { negotiate } from './commands/negotiate';
import { parseCodes, parseIndex, parseRange, parseSize } from './flags';
import { withCodeNames } from './render/code-names';
import { openSource, type Source, type SourceOptions } from './source';
import { Failure, UsageError, type Terminal } from './terminal';

const TARGET = 'a device node, a snapshot, a dump, or - for standard input';

const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;

function withPadOptions(command: Command): Command {
  return command
    .option('--entity <name>', 'on a media device: the entity to ask')
    .option('--pad <n>', 'on a sub-device: the pad', parseIndex)
    .option('--stream <n>', "on a sub-device: the pad's stream", parseIndex);
}

function createProgram(terminal: Terminal, setStatus: (status: number) => void): Command {
  const program = new Command('rx-v4l2')
    .description('Ask a Linux camera what it can do, and set it up. Works on devices, snapshots and pasted dumps.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (text, write) => write(`${text.trimEnd().split('\n').map(printable).join('\n')}\n`),
    })
    .showHelpAfterError('Add --help for usage.')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 list',
        'rx-v4l2 modes /dev/video0',
        'rx-v4l2 negotiate /dev/media0 --size 1280x720 --apply',
        'media-ctl -p | rx-v4l2 check -',
      ),
    );

  function onTarget<Options>(
    name: string,
    description: string,
    action: (terminal: Terminal, source: Source, options: Options) => Promise<number | void>,
  ): Command {
    return program
      .command(name)
      .description(description)
      .argument('<target>', TARGET)
      .option('--node <path>', 'in a file of several nodes: the one to use')
      .action(async (target: string, options: Options & SourceOptions) => {
        const source = await openSource(terminal, target, options);
        const isJson = name === 'snapshot' || (options as { json?: boolean }).json === true;
        setStatus((await withCodeNames(terminal, source, isJson, (named) => action(named, source, options))) ?? 0);
      });
  }

  program
    .command('list')
    .description('list the devices, grouped, with their roles')
    .argument('[file]', 'a snapshot or a dump to list instead of this machine')
    .option('--json', 'print an array of devices')
    .addHelpText('after', examples('rx-v4l2 list', 'rx-v4l2 list board.json --json'))
    .action((file: string | undefined, options: { json?: boolean }) => list(terminal, file, options));

  withPadOptions(onTarget('modes', 'show the codes, sizes and rates on offer', modes))
    .option('--json', 'print an array of modes')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 modes /dev/video0',
        "rx-v4l2 modes /dev/media0 --entity 'Scaler' --pad 1",
        'v4l2-ctl --list-formats-ext | rx-v4l2 modes -',
      ),
    );

  withPadOptions(
    onTarget('negotiate', 'choose a format for a node, a pad or a whole pipeline; a dry run unless --apply', negotiate),
  )
    .option('--to <end>', 'where the pipeline ends: a capture node, by name or path, or ENTITY:PAD[/STREAM]')
    .option('--from <entity>', 'an entity that the pipeline must start at or pass through')
    .option('--input <input>', 'on a capture card: the input to select, by number or name')
    .option('--size <WxH>', 'the ideal size', parseSize)
    .option('--width <range>', 'in pixels', parseRange)
    .option('--height <range>', 'in pixels', parseRange)
    .option('--aspect-ratio <range>', 'such as 16:9', parseRange)
    .option('--rate <range>', 'in frames a second, such as 30 or 30000/1001', parseRange)
    .option('--code <codes>', 'pixel formats or bus codes, best first, with commas between', parseCodes)
    .option('--exact', 'require the sizes, rate and codes instead of preferring them')
    .option('--apply', 'set it, all or nothing')
    .addOption(new Option('--script', 'print a shell script of media-ctl and v4l2-ctl commands').conflicts('json'))
    .option('--json', 'print the result, or the plan')
    .addHelpText('after', '\nA <range> is N, an ideal; or a requirement: =N, MIN.., ..MAX or MIN..MAX.')
    .addHelpText(
      'after',
      examples(
        'rx-v4l2 negotiate /dev/video0 --size 1280x720 --rate 30.. --code MJPG,YUYV',
        "rx-v4l2 negotiate /dev/media0 --to 'RGB/YUV Capture' --size 640x360 --code RGB3 --exact --apply",
        'rx-v4l2 negotiate board.json --size 1920x1080 --script > setup.sh',
      ),
    );

  onTarget('graph', "show a media device's topology, with its formats", graph)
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

  onTarget('check', 'say why a pipeline would not start; exit with 1 if it would not', check)
    .option('--to <entity>', 'the capture node; without it, every pipeline is checked')
    .option('--json', 'print an array of findings')
    .addHelpText('after', examples('rx-v4l2 check /dev/video0', 'media-ctl -p | rx-v4l2 check -'));

  onTarget(
    'snapshot',
    'record a node or a whole media device as JSON, without changing it',
    async (_, { path, kernel }) => {
      terminal.out(await lastValueFrom(recordSnapshot(path, { kernel })));
    },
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
    // The library throws a RangeError for a bad name or number, and all of those come from the arguments.
    const isUsage = error instanceof UsageError || error instanceof RangeError;
    if (!isUsage && !(error instanceof Failure || error instanceof V4l2Error || error instanceof OverconstrainedError))
      throw error;
    terminal.err(`rx-v4l2: ${printable(error.message)}\n`);
    return isUsage ? 2 : 1;
  }
}
