// Options that several subcommands share.
import { Option, type Command } from 'commander';
import { parseCodes, parseIndex, parseRange, parseRate, parseSize } from './flags';

export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;

export function withPadOptions(command: Command): Command {
  return command
    .option('--entity <name>', 'on a media device: the entity to ask')
    .option('--pad <n>', 'on a sub-device: the pad', parseIndex)
    .option('--stream <n>', "on a sub-device: the pad's stream", parseIndex);
}

export function withWishOptions(command: Command, most = ''): Command {
  return command
    .option('--size <WxH>', `the ideal size${most}`, parseSize)
    .option('--width <range>', 'in pixels', parseRange)
    .option('--height <range>', 'in pixels', parseRange)
    .option('--aspect-ratio <range>', 'such as 16:9', parseRange)
    .option('--rate <range>', `in frames a second, such as 30 or 30000/1001${most}`, parseRate)
    .addOption(new Option('--fps <range>', 'the same as --rate').argParser(parseRate).conflicts('rate'))
    .option('--code <codes>', 'pixel formats or bus codes, best first, with commas between', parseCodes)
    .option('--exact', 'require the sizes, rate and codes instead of preferring them')
    .addHelpText('after', '\nA <range> is N, an ideal; or a requirement: =N, MIN.., ..MAX or MIN..MAX.');
}
