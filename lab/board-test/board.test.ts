// One board, from boot, with STREAMON by v4l2-ctl as the judge. Each test begins in the state that the last one left.
import './support/runner';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { applyPlan, camera, cameras, checkPipeline, describeFormat, planPipeline, toShellScript } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { fakeKernel, parseDevices, recordSnapshot } from '@rx-v4l2/testing';
import jpeg from 'jpeg-js';
import { first, of, share, take, zip } from 'rxjs';
import { withoutSignal } from '../../test-support/boards/abilities';
import { expectAsNamed, expectMet, named, outline, randomRequests } from '../../test-support/boards/requests';
import { requestFor, requestOf, rowsOf, trueReason } from '../../test-support/boards/requests';
import { all, exactly, failure, last } from '../../test-support/observe';
import { isSweep, sample, sized } from '../test/support/sweep';
import { board, media, nodeOf, printedState, setStreamsApi, setUp, shell, streaming, streamOn } from './support/board';
import { faults } from './support/faults';

const COUNT = Number(process.env.LAB_REQUESTS ?? sized({ short: 3, sweep: 25 }));
const rows = rowsOf(board, false);
const nodes = [...new Set(rows.map(({ to }) => to))];
const possible = named[board].filter(({ refusal }) => !refusal).map(requestOf);

const planOn = (request, options) => last(media((device) => planPipeline(device, request).pipe(first()), options));
const findings = (to) => last(media((device) => checkPipeline(device, { to })));
const errors = (found) => found.filter(({ severity }) => severity === 'error').map(({ message }) => message);

let mostIoctls = 0;

async function expectStreams(request) {
  let ioctls = 0;
  const kernel = {
    ...linuxKernel,
    ioctl: (...call) => (ioctls++, linuxKernel.ioctl(...call)),
    ioctlAsync: (...call) => (ioctls++, linuxKernel.ioctlAsync(...call)),
  };
  const plan = await setUp(request, { kernel });
  expectMet(request, plan.result);
  expect(await streamOn(request.to)).toEqual(streaming(plan.result));
  mostIoctls = Math.max(mostIoctls, ioctls);
  expect(ioctls).toBeLessThanOrEqual(600);
  return plan;
}

/** Goes on after a request that comes out wrong, so that one run shows them all. */
async function expectRight(requests, table) {
  const wrong = [];
  let refused = 0;
  for (const request of requests) {
    try {
      const reason = trueReason(table, request);
      if (reason === undefined) {
        const { result } = await expectStreams(request);
        expect(table.filter(({ to }) => to === request.to).flatMap(({ codes }) => codes)).toContain(result.code);
        continue;
      }
      const error = await setUp(request).then(
        ({ result }) => result,
        (thrown) => thrown,
      );
      expect(error).toMatchObject({ name: 'OverconstrainedError', constraint: reason, leftChanged: [] });
      if (reason) await expectStreams(requestFor(request, error.nearest[refused % error.nearest.length]));
      refused++;
    } catch (error) {
      wrong.push(`${JSON.stringify(request)}: ${error.message}`);
    }
  }
  const right = `${requests.length - wrong.length} of ${requests.length} right`;
  console.log(`${board}: ${right}; ${refused} of those were refusals; at most ${mostIoctls} ioctls`);
  expect(wrong).toEqual([]);
}

/** An error is certain, and a pipeline that does not start has at least a finding. */
async function expectCheckAgrees(to) {
  const [found, { answer }] = [await findings(to), await streamOn(to)];
  // One driver starts with no sensor linked to it, and then waits for ever.
  if (answer === 'Success') expect(errors(found.filter(({ problem }) => problem !== 'no-source'))).toEqual([]);
  else
    expect({ answer, found: found.filter(({ severity }) => severity !== 'unknown') }).not.toEqual({
      answer,
      found: [],
    });
  return answer === 'Success';
}

describe(board, () => {
  it('plans as its snapshot does, and is not changed by planning or recording', async () => {
    const before = printedState(nodes);
    const snapshot = await last(recordSnapshot('/dev/media0'));
    writeFileSync(`${process.env.LAB_OUT}/${board}.snapshot.json`, snapshot);
    const kernel = fakeKernel(parseDevices(snapshot), { log: false });
    for (const request of sample([...named[board].map(requestOf), ...randomRequests(board, 8, 1)], 6)) {
      const outcome = (options) => planOn(request, options).then(outline, ({ message }) => message);
      expect({ request, plan: await outcome({ kernel }) }).toEqual({ request, plan: await outcome() });
    }
    expect(printedState(nodes)).toBe(before);
  });

  it('is checked rightly as it boots', async () => {
    for (const node of nodes) await expectCheckAgrees(node);
  });

  it("has a camera for each sensor, and the README's program streams from the first", async () => {
    expect((await all(cameras())).map(({ name }) => name)).toEqual(
      [...new Set([...rows.map(({ from }) => from), ...(withoutSignal[board] ?? [])])].sort(),
    );
    const { stderr } = spawnSync(process.execPath, [resolve('lab/dist/examples/photo.js')], {
      cwd: '/run',
      encoding: 'utf8',
    });
    // The wait for frames begins only once STREAMON has succeeded.
    if (!['rk3399', 'rpi5'].includes(board))
      return expect(stderr).toMatch(/poll: ETIMEDOUT. No frame came for 10000 ms/);
    expect(stderr).toBe('');
    // Nothing on a Pi 5 scales, so the size is the sensor's unless the program resizes it.
    const { width, height } = jpeg.decode(readFileSync('/run/photo.jpg'));
    expect(board === 'rpi5' ? ['1280x720', '1640x1232'] : ['1280x720']).toContain(`${width}x${height}`);
  });

  for (const one of named[board]) {
    it(`${one.refusal ? 'refuses' : 'streams'} ${JSON.stringify(one.constraints)} at ${one.to}`, async () => {
      if (one.refusal)
        return expect((await setUp(requestOf(one)).catch((error) => error)).message).toMatch(one.refusal);
      expectAsNamed(one, await expectStreams(requestOf(one)));
      expect(await findings(one.to)).toEqual(
        expect.not.arrayContaining([expect.objectContaining({ severity: 'error' })]),
      );
    });
  }

  it(`streams each of ${COUNT} random requests in a row, or refuses it for the true reason`, () =>
    expectRight(randomRequests(board, COUNT), rows));

  it("is left by a plan's script as it is by applyPlan", async () => {
    const elsewhere = {
      to: nodes[0],
      constraints: { code: rows.findLast(({ to }) => to === nodes[0]).codes[0], width: 1920, frameRate: 15 },
    };
    for (const request of sample([...new Set([possible[0], possible.at(-1)])], 2)) {
      await setUp(elsewhere);
      const plan = await planOn(request);
      await setUp(request);
      const applied = printedState(nodes);
      await setUp(elsewhere);
      shell(toShellScript(plan));
      expect(printedState(nodes)).toBe(applied);
    }
  });

  if (board === 'rk3399') {
    const main = { to: 'rkisp1_mainpath', constraints: { code: 'NV12', ...exactly(1280, 720) } };
    const self = { to: 'rkisp1_selfpath', constraints: { code: 'XR24', ...exactly(320, 240) } };
    const frames = ({ to }) => media((device) => device.videoNode(to).frames());
    const sizes = (pair) => pair.map(({ format, planes }) => [format.code, format.width, planes[0].length]);
    const both = [
      ['NV12', 1280, 1280 * 720 * 1.5],
      ['XR24', 320, 320 * 240 * 4],
    ];

    it('gives frames on both paths at once, from two requests in a row', async () => {
      await setUp(main);
      await setUp(self);
      expect(sizes(await last(zip(frames(main), frames(self)).pipe(take(3))))).toEqual(both);
    });

    it('joins the main path while that streams, and refuses to change it', async () => {
      await setUp({ ...self, constraints: exactly(800, 600) });
      await setUp({ ...main, constraints: { ...main.constraints, frameRate: 45 } });
      const running = frames(main).pipe(share());
      const subscription = running.subscribe();
      try {
        await last(running.pipe(take(1)));
        const before = printedState([main.to]);
        const error = await setUp({ ...self, constraints: { frameRate: { min: 90 } } }).catch((thrown) => thrown);
        expect([error.kind, printedState([main.to])]).toEqual(['busy', before]);
        expectAsNamed({ sensor: '1920x1080', shown: '1440x1080', rate: 45 }, await setUp(self));
        expect(sizes(await last(zip(running, frames(self)).pipe(take(3))))).toEqual(both);
      } finally {
        subscription.unsubscribe();
        // This waits its turn behind the stop.
        await findings();
      }
    });
  }

  if (board === 'rk3399') {
    it("gives camera() no enlarged picture for 'max', and 30 fps after a slow stream", async () => {
      const formatFor = async (request) => describeFormat((await last(camera(request).pipe(first()))).format);
      expect(await formatFor({ width: 'max', frameRate: 90 })).toMatch(/^YUYV 640x480 at (89|90)/);
      expect(await formatFor({ width: 320, height: 240, frameRate: 5 })).toMatch(/at (4.9|5)/);
      expect(await formatFor({ width: 320, height: 240 })).toMatch(/at (29.9|30)/);
      // This waits its turn behind the stop.
      await findings();
    });
  }

  if (board === 'rpi4') {
    it('reports a flip that has changed the Bayer order under a plan', async () => {
      await setUp(possible[0]);
      shell(`v4l2-ctl -d ${nodeOf('imx219 1-0010')} -c horizontal_flip=1`);
      const found = await findings();
      const { result } = await expectStreams(possible[0]);
      shell(`v4l2-ctl -d ${nodeOf('imx219 1-0010')} -c horizontal_flip=0`);
      expect([found.map(({ problem }) => problem), result.code]).toEqual([['stale-format'], 'pgAA']);
    });
  }

  if (board === 'rpi5') {
    const small = { to: nodes[0], constraints: exactly(640, 480) };
    const frameFrom = (timeout) => media((device) => device.videoNode(small.to).frames({ timeout }).pipe(first()));
    const switchOn = (...links) => shell(...links.map((link) => `media-ctl -l '${link} [1]'`));
    function leaveAsLibcameraDoes() {
      shell('media-ctl -r');
      switchOn('"csi2":1 -> "pisp-fe":0', '"rp1-cfe-fe-config":0 -> "pisp-fe":1');
      switchOn('"pisp-fe":2 -> "rp1-cfe-fe-image0":0', '"pisp-fe":4 -> "rp1-cfe-fe-stats":0');
    }

    it("gives frames to camera(), after a plan and after its script, though the ISP's links were left on", async () => {
      const script = toShellScript(await planOn(small));
      leaveAsLibcameraDoes();
      expect((await last(camera({ width: 640, height: 480 }).pipe(first()))).format.code).toBe('pRAA');
      for (const prepare of [() => setUp(small), () => shell(script)]) {
        // This waits its turn behind the stop.
        await findings();
        leaveAsLibcameraDoes();
        await prepare();
        expect(await findings(small.to)).toEqual([]);
        expect((await last(frameFrom(10_000))).format.width).toBe(640);
      }
    });

    it('names the idle node that keeps frames from coming, in a check and in the time-out', async () => {
      await setUp(small);
      switchOn('"pisp-fe":4 -> "rp1-cfe-fe-stats":0');
      expect(await findings(small.to)).toMatchObject([{ problem: 'idle-node', sink: { entity: 'rp1-cfe-fe-stats' } }]);
      expect((await failure(frameFrom(1500))).message).toMatch(/No frame came.* off: "rp1-cfe-fe-stats"/);
    });

    it('gives frames of 10-bit samples padded to 16, with nothing for a check to warn of', async () => {
      await setUp({ ...small, constraints: { ...small.constraints, code: { exact: 'RG16' } } });
      expect(await findings(small.to)).toEqual([]);
      const { format, planes } = await last(frameFrom(10_000));
      expect([format.code, planes[0].length]).toEqual(['RG16', 640 * 480 * 2]);
      await findings();
    });
  }

  if (board === 'zynqmp') {
    it('stops a script at a pixel format that v4l2-ctl will not set', async () => {
      await setUp(possible[0]);
      const script = toShellScript(await planOn({ to: nodes[0], constraints: { code: { exact: 'RGGB' } } }));
      expect(() => shell(script)).toThrow(/^[^#]*could not set the pixel format RGGB\n/);
    });
  }

  if (board === 'salvator-x') {
    it("weaves PAL too, and a stored plan and its script each put the decoder's standard back", async () => {
      const decoder = `v4l2-ctl -d ${nodeOf('adv748x 1-0070 afe')}`;
      const request = { to: nodes[0], constraints: { code: 'UYVY' } };
      shell(`${decoder} --set-standard=pal`);
      const pal = await expectStreams(request);
      expect(pal.result).toMatchObject({ height: 576, field: 'interlaced', interval: { denominator: 25 } });
      for (const apply of [
        () => last(media((device) => of(pal).pipe(applyPlan(device)))),
        () => shell(toShellScript(pal)),
      ]) {
        await last(media((device) => device.subdev('adv748x 1-0070 afe').setTvStandard('NTSC')));
        expect((await expectStreams(request)).result.height).toBe(480);
        await apply();
        expect(shell(`${decoder} --get-standard`)).toContain('0x000000ff');
        expect(await streamOn(request.to)).toEqual(streaming(pal.result));
      }
      shell(`${decoder} --set-standard=ntsc`);
    });

    it("still streams after a plan over the decoder's other link has been undone", async () => {
      await setUp(possible[0]);
      const other = await planOn({ ...possible[0], from: 'adv748x 1-0070 txa' });
      const hopeless = { ...other, constraints: exactly(2, 2) };
      const error = await failure(media((device) => of(hopeless).pipe(applyPlan(device))));
      expect(error).toMatchObject({ name: 'OverconstrainedError', leftChanged: [] });
      expect(await streamOn(possible[0].to)).toEqual(streaming(other.result));
    });
  }

  if (board === 'stm32mp13') {
    it('explains an EINVAL from STREAMON', async () => {
      await setUp(possible[0]);
      shell(`v4l2-ctl -d ${nodeOf(nodes[0])} --set-fmt-video=width=320`);
      const error = await failure(media((device) => device.videoNode(nodes[0]).frames()));
      expect(error).toMatchObject({ kind: 'broken-pipeline', code: 'EINVAL', findings: [{ fields: ['width'] }] });
    });
  }

  it('does what the table says, when it is set up with media-ctl alone', async () => {
    const isFull = isSweep || process.env.LAB_REQUESTS !== undefined;
    for (const row of rows.filter((_, index) => isFull || index % 8 === 0)) {
      for (const [index, code] of (isFull ? row.codes : row.codes.slice(0, 1)).entries()) {
        for (const sent of isFull && index === 0 ? row.modes : row.modes.slice(-1)) {
          const wanted =
            row.reach === 'mode'
              ? sent
              : row.reach === 'less'
                ? { width: 96, height: 66 }
                : { width: 1888, height: 1102 };
          const node = `v4l2-ctl -d ${nodeOf(row.to)}`;
          // v4l2-ctl sets only a pixel format that is listed.
          const listed = { code, width: 64, height: 64, colorspace: 'srgb' };
          if (row.listsOnlyItsFormat) await last(media((device) => device.videoNode(row.to).setFormat(listed)));
          shell(
            ...row.setUp(sent, wanted),
            `${node} '--set-fmt-video=pixelformat=${code},width=${wanted.width},height=${wanted.height},field=none'`,
            row.nodeScales ? `${node} --set-selection=target=crop,width=${sent.width},height=${sent.height}` : '',
          );
          expect({ sent, ...(await streamOn(row.to)) }).toEqual({ sent, ...streaming({ code, ...wanted }) });
        }
      }
    }
  });

  for (const hasStreams of sized({ short: [false], sweep: [false, true] })) {
    it(`is checked as STREAMON judges it, with the streams API ${hasStreams ? 'on' : 'off'}`, async () => {
      setStreamsApi(hasStreams);
      const verdicts = [];
      for (const [index, fault] of sample([...faults.entries()], 2)) {
        const request = possible[index % possible.length];
        const plan = await setUp(request);
        await last(media((device) => fault(device, plan, Number(hasStreams))));
        verdicts.push(await expectCheckAgrees(request.to).catch((error) => `${fault.name}: ${error.message}`));
      }
      expect(new Set(verdicts)).toEqual(new Set([true, false]));
    });
  }

  if (board === 'imx8mp') {
    it('sends either sensor to either pipe once routes can be changed', () => {
      setStreamsApi(true);
      return expectRight(
        [
          { from: 'ov5640 1-003c', to: 'mxc_isi.1.capture', constraints: {} },
          ...randomRequests(board, Math.ceil(COUNT / 3), 2),
        ],
        rowsOf(board, true),
      );
    });
  }

  it('has not crashed the kernel', () => {
    // A long run pushes the start out of the log. The kernel's flag for an oops stays.
    const hasDied = (Number(readFileSync('/proc/sys/kernel/tainted', 'utf8')) & 128) !== 0;
    expect([hasDied, shell('dmesg').match(/Internal error.*|Unable to handle.*/g)]).toEqual([false, null]);
  });
});
