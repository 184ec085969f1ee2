/** Whether this is `pnpm test:sweeps`, which tries every case where `pnpm test:kernel` tries a few. */
export const isSweep = process.env.LAB_SWEEP === '1';

export const sized = ({ short, sweep }) => (isSweep ? sweep : short);

/** Every `step`th item, or in a sweep all of them. */
export const sample = (items, step) => items.filter((_, index) => isSweep || index % step === 0);
