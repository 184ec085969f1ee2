// A `board` is what rig() gives for a media device.
import { applyPlan, checkPipeline, planPipeline } from '@rx-v4l2/core';
import { first } from 'rxjs';
import { one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';

/** A request for the capture node named "out". */
export const out = (constraints) => ({ to: 'out', constraints });

export const firstPlan = (board, request) => one(board.media((media) => planPipeline(media, request).pipe(first())));

/** The best plan for a device in its initial state. */
export const planFor = (device, request) => firstPlan(rig(device), request);

/** An Observable that plans a request and applies it. */
export const setUp = (board, request) => board.media((media) => planPipeline(media, request).pipe(applyPlan(media)));

export const check = (board, to) => one(board.media((media) => checkPipeline(media, { to })));

/** A plan's crop and compose rectangles, as text. */
export const rectangles = ({ steps }) =>
  steps.flatMap(({ entity, pad, target, rectangle: r }) =>
    r ? `${entity}:${pad} ${target} ${r.left},${r.top} ${r.width}x${r.height}` : [],
  );

/** Starts a node, and gives the way to stop it. It throws if STREAMON fails. */
export function start(board, name) {
  let failure;
  const subscription = board
    .media((media) => media.videoNode(name).frames())
    .subscribe({ error: (error) => (failure = error) });
  if (failure) throw failure;
  return () => subscription.unsubscribe();
}
