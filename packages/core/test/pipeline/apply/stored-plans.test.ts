// The plans in the fixtures were made by earlier releases, and stand for those that users have stored. Never make them again.
import { readFileSync } from 'node:fs';
import { applyPlan, checkPipeline, toShellScript, withMedia } from '@rx-v4l2/core';
import { fakeKernel, loadDevices } from '@rx-v4l2/testing';
import { concat, concatMap, of } from 'rxjs';
import { now } from '../../../../../test-support/observe';

const stored = JSON.parse(readFileSync('packages/core/test/fixtures/plans.0.1.0.json', 'utf8'));

it.each(Object.entries(stored))('a plan of 0.1.0 for %s still applies, on a snapshot of version 1', (name, plan) => {
  const kernel = fakeKernel(loadDevices(`packages/testing/test/fixtures/${name}.v1.snapshot.json`));
  const [applied, findings] = now(
    withMedia(
      plan.device,
      (media) =>
        concat(
          of(plan).pipe(applyPlan(media)),
          checkPipeline(media, { to: plan.path.find((one) => one.includes('Capture')) }),
        ),
      { kernel },
    ),
  );
  expect([applied.steps, findings]).toEqual([plan.steps, []]);
  expect(applied.result).toMatchObject(plan.result);
  expect(toShellScript(plan)).toContain(`${plan.result.width}x${plan.result.height}`);
});

const later = JSON.parse(readFileSync('packages/core/test/fixtures/plans.f738755.json', 'utf8'));

it.each(Object.entries(later))('a plan of f738755 for %s still applies, on a snapshot of version 2', (name, plan) => {
  const kernel = fakeKernel(loadDevices(`packages/testing/test/fixtures/${name}.v2.snapshot.json`));
  const [applied, findings] = now(
    withMedia(
      plan.device,
      (media) => concat(of(plan).pipe(applyPlan(media)), checkPipeline(media, { to: plan.path.at(-1) })),
      { kernel },
    ),
  );
  const { code, width, height } = plan.result;
  expect(applied.result).toMatchObject({ code, width, height });
  expect(findings).toEqual([]);
  expect(toShellScript(plan)).toContain(`${width}x${height}`);
});

it.each(Object.entries(later))(
  'a plan for %s is the same plan when a database has reordered its keys',
  (name, plan) => {
    const reverseKeys = (_, value) =>
      value && typeof value === 'object' && !Array.isArray(value)
        ? Object.fromEntries(Object.entries(value).reverse())
        : value;
    const [asStored, reordered] = [plan, JSON.parse(JSON.stringify(plan, reverseKeys))].map((one) => {
      const kernel = fakeKernel(loadDevices(`packages/testing/test/fixtures/${name}.v2.snapshot.json`));
      const applied = now(
        withMedia(plan.device, (media) => of(one, one).pipe(concatMap((next) => of(next).pipe(applyPlan(media)))), {
          kernel,
        }),
      );
      return { applied, calls: kernel.calls.map((call) => call.name) };
    });
    expect(reordered).toEqual(asStored);
  },
);
