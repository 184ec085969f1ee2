// Splits a text into reports. A report is what one run of v4l2-ctl printed about one device node.
import { LoadError } from '../files/load-error';
import { BETWEEN_CONTROLS, continuesMenu, readControl, type PrintedControl } from './controls';
import { readFormatList, skipSizeList, type FormatList } from './formats';
import { token, type Scanner } from './scanner';

/** What `v4l2-ctl --info` and `--all` print first. */
export interface Identity {
  driver?: string;
  card?: string;
  busInfo?: string;
  version?: string;
  /** The bits of "Device Caps". */
  capabilities?: string;
  /** Tells apart the nodes of one device, which share all the rest. */
  entityId?: string;
}

export interface Report {
  /** The node that the command, a heading or the lines' prefix names. */
  readonly path?: string;
  identity?: Identity;
  readonly lists: FormatList[];
  readonly controls: PrintedControl[];
}

export const MAX_CONTROLS = 1024;
export const TOO_MANY_CONTROLS = 'It holds a node with more than 1,024 controls.';

const DRIVER_INFO = token(/Driver Info(?: \([^\n]{0,40}\))?:/);
const MEDIA_INFO = token(/Media Driver Info:/);
const identityLines: readonly (readonly [keyof Identity, RegExp])[] = [
  ['driver', token(/Driver name ?:([^\n]{0,80})(?=\n)/)],
  // Mail may wrap a long name, so it runs up to the next key if that is near.
  ['card', token(/Card type ?:(?:(.{0,34}?)(?=\nBus info ?:)|([^\n]{0,80})(?=\n))/)],
  ['busInfo', token(/Bus info ?:(?:(.{0,34}?)(?=\nDriver version ?:)|([^\n]{0,80})(?=\n))/)],
  ['version', token(/Driver version ?: (\d+\.\d+\.\d+)(?=\n)/)],
  ['capabilities', token(/Device Caps ?: (0x[\da-f]{8})(?=\n)/)],
  ['entityId', token(/Entity Info: ID ?: (0x[\da-f]{8})[^\n]*/)],
];

/** A line of a format list, whatever stands before it. */
const STRAY_FORMAT =
  /\[\d+\]: '.{0,7}' \(.*\)$|Size: (?:Discrete|Stepwise|Continuous) [\dx -]+(?:with step [\d/]+)?$|Interval: (?:Discrete|Stepwise|Continuous) .*fps\)$|^Pixel Format: '/;
/** The same for a list of controls. */
const STRAY_CONTROL = /^\w+ 0x00[9a][\da-f]{5} \(|\((?:int|int64|bool|menu|intmenu)\) ?: (?:min|default)=[-\w=, ]*$/;

const NODE_PATH = /\/dev\/(?:video|v4l-subdev)\d+\b/;

/** The node that a line is about: the device of a v4l2-ctl command, or one that a heading mentions. */
function pathIn(text: string): string | undefined {
  const [, options] = /\bv4l2-ctl((?: .*)? -.*)$/.exec(text) ?? [];
  if (options === undefined) return text.startsWith('device node name') ? undefined : NODE_PATH.exec(text)?.[0];
  const [, device = '0'] = / (?:--device[= ]|-[A-Za-z]{0,4}?d ?)["']?([^\s"';]+)/.exec(options) ?? [];
  return /^\d+$/.test(device) ? `/dev/video${device}` : device;
}

/** The kernel lists controls by rising id, so one that does not follow on begins another listing. */
function followsOn(control: PrintedControl, controls: readonly PrintedControl[]): boolean {
  const last = controls.at(-1)?.id;
  if (last !== undefined && control.id !== undefined) return control.id > last;
  return !controls.some(({ name }) => name === control.name);
}

class ReportReader {
  readonly reports: Report[] = [];
  private report = this.begin(undefined);
  /** A media device's lines follow the node's, and have the same keys. */
  private isInMediaInfo = false;
  private areControlsOver = false;
  private prefixPath: string | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly readsControls: boolean,
  ) {}

  readNext(): void {
    const { scanner } = this;
    const prefixPath = NODE_PATH.exec(scanner.prefix)?.[0];
    if (prefixPath && prefixPath !== this.prefixPath) this.begin(prefixPath);
    this.prefixPath = prefixPath ?? this.prefixPath;
    if (skipSizeList(scanner) || this.readList() || this.readControl() || this.readIdentity()) return;

    const { line } = scanner;
    const text = scanner.skipLine().slice(0, 1000);
    const isControl = STRAY_CONTROL.test(text) || continuesMenu(this.report.controls.at(-1), text);
    if (STRAY_FORMAT.test(text) || (isControl && this.readsControls)) throw scanner.strayLine(text, line);
    const path = pathIn(text);
    if (path) this.begin(path);
  }

  private begin(path: string | undefined): Report {
    const last = this.reports.at(-1);
    if (last && !last.identity && last.lists.length + last.controls.length === 0) this.reports.pop();
    this.isInMediaInfo = this.areControlsOver = false;
    this.report = { path, lists: [], controls: [] };
    if (this.reports.push(this.report) > 1024) throw new LoadError('It holds more than 1,024 runs of v4l2-ctl.');
    return this.report;
  }

  private readList(): boolean {
    const list = readFormatList(this.scanner);
    if (!list) return false;
    if (this.report.lists.some(({ queue }) => queue === list.queue)) this.begin(undefined);
    this.report.lists.push(list);
    this.areControlsOver = this.report.controls.length > 0;
    return true;
  }

  private readControl(): boolean {
    const { scanner } = this;
    if (!this.readsControls) return false;
    if (scanner.take(BETWEEN_CONTROLS)) {
      scanner.refuseEllipsisHere();
      return true;
    }
    const { line } = scanner;
    const control = readControl(scanner);
    if (!control) return false;
    if (this.areControlsOver || !followsOn(control, this.report.controls)) this.begin(undefined);
    if (this.report.controls.push(control) > MAX_CONTROLS) throw new LoadError(TOO_MANY_CONTROLS, { line });
    return true;
  }

  private readIdentity(): boolean {
    const { scanner } = this;
    if (scanner.take(MEDIA_INFO)) return (this.isInMediaInfo = true);
    if (scanner.take(DRIVER_INFO)) {
      const { identity, lists, controls } = this.report;
      if (identity ?? lists.length + controls.length > 0) this.begin(undefined);
      this.report.identity = {};
      return true;
    }
    return identityLines.some(([key, pattern]) => {
      // Other tools print some of the same keys, so without the heading only the first two of them count.
      const isOwn = this.report.identity ?? (key === 'driver' || key === 'card');
      const found = isOwn && (key === 'entityId' || !this.isInMediaInfo) ? scanner.take(pattern) : undefined;
      if (found) (this.report.identity ??= {})[key] ??= (found[0] ?? found[1] ?? '').trim();
      return found !== undefined;
    });
  }
}

export function readReports(scanner: Scanner, { readsControls }: { readsControls: boolean }): Report[] {
  const reader = new ReportReader(scanner, readsControls);
  scanner.restart();
  while (!scanner.isDone) reader.readNext();
  return reader.reports;
}
