import { recordSnapshot } from '@rx-v4l2/testing';
import { lastValueFrom } from 'rxjs';
import type { Source } from '../source';
import type { Terminal } from '../terminal';

export async function snapshot(terminal: Terminal, { path, kernel }: Source): Promise<void> {
  terminal.out(await lastValueFrom(recordSnapshot(path, { kernel })));
}
