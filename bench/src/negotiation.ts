import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { applyPlan, applyTo, bestFirst, matching, negotiate, planPipeline, toShellScript, tryOn } from '@rx-v4l2/core';
import {
  withMedia,
  withVideoNode,
  type Constraints,
  type PipelineRequest,
  type Plan,
  type ScopeOptions,
} from '@rx-v4l2/core';
import { lastValueFrom } from 'rxjs';
import { countIoctls, median, repeat, report, round, time } from './measure';

export async function negotiation(path: string): Promise<void> {
  const third = Math.floor(
    (await countIoctls((options) => lastValueFrom(withVideoNode(path, (video) => video.modes(), options)))) / 3,
  );
  const exact = (width: number, height: number): Constraints => ({
    width: { exact: width },
    height: { exact: height },
  });
  const cases: [string, Constraints, number][] = [
    ['exact NV12 1280x720', { code: { exact: 'NV12' }, ...exact(1280, 720) }, 150],
    ['ideal 1280x720 at 30', { width: 1280, height: 720, frameRate: 30 }, third],
    ['ideal 1000x700 at 27', { width: 1000, height: 700, frameRate: 27 }, third],
    ['ideal 1920x1080 at 60', { width: 1920, height: 1080, frameRate: 60 }, third],
    ['ideal 500x400 at 90', { width: 500, height: 400, frameRate: 90 }, third],
    ['ideal 1280x720 at 1000', { width: 1280, height: 720, frameRate: 1000 }, third],
  ];
  for (const [name, constraints, target] of cases) {
    const expected = await lastValueFrom(
      withVideoNode(path, (video) =>
        video.modes().pipe(matching(constraints), bestFirst(), tryOn(video), applyTo(video)),
      ),
    );
    const ioctls = await countIoctls(async (options) => {
      deepStrictEqual(
        await lastValueFrom(withVideoNode(path, (video) => negotiate(video, constraints), options)),
        expected,
      );
    });
    report(`negotiate, ${name}: ioctls`, ioctls, '', target);
  }
}

const apply = (path: string, request: PipelineRequest, options?: ScopeOptions): Promise<Plan> =>
  lastValueFrom(withMedia(path, (media) => planPipeline(media, request).pipe(applyPlan(media)), options));

export async function reportIoctls(
  path: string,
  name: string,
  request: PipelineRequest,
  target: number,
): Promise<void> {
  report(`plan and apply, ${name}: ioctls`, await countIoctls((options) => apply(path, request, options)), '', target);
}

export async function againstScript(path: string, name: string, request: PipelineRequest): Promise<void> {
  const script = toShellScript(await apply(path, request));
  const rounds = await repeat(9, async () => ({
    ours: await time(() => apply(path, request)),
    shell: await time(() => execFileSync('sh', ['-c', script])),
  }));
  const detail = `${round(median(rounds.map(({ ours }) => ours)))} ms and ${round(median(rounds.map(({ shell }) => shell)))} ms`;
  report(
    `plan and apply, ${name}: times its script's time`,
    median(rounds.map(({ ours, shell }) => ours / shell)),
    detail,
    1,
  );
}

export async function pipeline(path: string): Promise<void> {
  const to = 'RGB/YUV Capture';
  const constraints = { code: { exact: 'RGB3' }, width: { exact: 640 }, height: { exact: 360 } } as const;
  const requests: [string, PipelineRequest][] = [
    ['exact RGB3 640x360', { to, constraints }],
    ['the same from Sensor B', { to, from: 'Sensor B', constraints }],
    ['ideal 801x601 at 30', { to, constraints: { width: 801, height: 601, frameRate: 30 } }],
    ['RG12 at Raw Capture 1', { to: 'Raw Capture 1', constraints: { code: 'RG12' } }],
  ];
  for (const [name, request] of requests) await reportIoctls(path, name, request, 400);
  await againstScript(path, 'vimc', { to, constraints });
}
