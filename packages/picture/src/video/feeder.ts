// Starts ffmpeg at the first usable frame, and feeds it no faster than it reads.
import { Backlog, type Waiting } from './backlog';
import type { CoderOutput } from './coder';
import { EncoderProcess, type Input } from './encoder-process';
import { software, type Encoding } from './encoders';
import { chooseEncoder } from './trial';
import type { VideoSettings } from './video-options';

/** The first one says how the whole stream is encoded. */
interface Prepared extends Omit<Input, 'stamp'>, Pick<Encoding, 'track' | 'filters' | 'size'> {
  /** Called once ffmpeg no longer needs the pieces. */
  readonly release?: () => void;
}

export interface Preparation<T> {
  /** Whether any frame can be dropped from the backlog, without spoiling those after it. */
  readonly standsAlone: boolean;
  /** Gives `undefined` for a frame that is to be skipped. */
  prepare(item: T): Promise<Prepared | undefined>;
  /** Throws if the stream was of no use. */
  checkEnd(): void;
}

/** How many milliseconds late a frame may be. A file rides out a hiccup, and a killed one must not lose two seconds. */
const PATIENCE = { file: 1000, viewer: 100, call: 100 };
/** An ffmpeg that hangs must not keep a finished stream open for ever. */
const LONGEST_SILENCE_MS = 30_000;

export class Feeder<T> {
  private readonly backlog: Backlog<T>;
  private readonly stopping = new AbortController();
  private encoder?: EncoderProcess;
  private watchdog?: NodeJS.Timeout;
  private isFeeding = false;
  private hasEnded = false;
  /** It is reported once the frames before it are encoded. */
  private failure?: { error: unknown };

  constructor(
    private readonly settings: VideoSettings,
    private readonly output: CoderOutput,
    private readonly preparation: Preparation<T>,
  ) {
    this.backlog = new Backlog(PATIENCE[settings.purpose]);
  }

  isBehind(): boolean {
    return this.backlog.isBehind(performance.now());
  }

  add(waiting: Waiting<T>): void {
    if (this.hasEnded) return;
    this.backlog.add(waiting, performance.now());
    this.thin();
    if (!this.isFeeding) void this.feed();
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.watch();
    if (!this.isFeeding) void this.feed();
  }

  stop(): void {
    this.hasEnded = true;
    this.stopping.abort();
    clearTimeout(this.watchdog);
    this.encoder?.kill('its subscription ended');
  }

  private get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  private thin(): void {
    if (this.preparation.standsAlone) this.backlog.thin(performance.now());
  }

  private watch(): void {
    clearTimeout(this.watchdog);
    if (!this.hasEnded || this.isStopped) return;
    const reason = `it was silent for ${LONGEST_SILENCE_MS / 1000} seconds`;
    this.watchdog = setTimeout(() => this.encoder?.kill(reason), LONGEST_SILENCE_MS);
  }

  private async feed(): Promise<void> {
    this.isFeeding = true;
    try {
      let next = this.backlog.take();
      while (next && !this.isStopped) {
        await this.send(next);
        this.thin();
        next = this.backlog.take();
      }
      if (this.hasEnded) this.preparation.checkEnd();
    } catch (error) {
      this.failure = { error };
      this.end();
    }
    this.isFeeding = false;
    if (!this.hasEnded) return;
    if (this.encoder) this.encoder.end();
    else this.finish(undefined);
  }

  private async send({ item, stamp }: Waiting<T>): Promise<void> {
    const prepared = await this.preparation.prepare(item);
    if (!prepared) return;
    if (!this.encoder) await this.start(prepared);
    await this.encoder?.write({ ...prepared, stamp });
    prepared.release?.();
  }

  private async start({ track, filters, size }: Prepared): Promise<void> {
    const encoding = { ...this.settings, track, filters, size };
    const isTried = this.settings.hardware && !this.isStopped;
    const chosen = isTried ? await chooseEncoder(encoding, this.stopping.signal) : software;
    if (this.isStopped) return;
    this.encoder = new EncoderProcess(chosen, encoding, (frame) => {
      this.backlog.noteRunning(performance.now());
      this.watch();
      if (!this.isStopped) this.output.next(frame);
    });
    void this.encoder.outcome.then((error) => this.finish(error));
  }

  private finish(encoderError: Error | undefined): void {
    if (this.isStopped) return;
    this.stop();
    if (this.failure) this.output.error(this.failure.error);
    else if (encoderError) this.output.error(encoderError);
    else this.output.complete();
  }
}
