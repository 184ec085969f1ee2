/** A snapshot or a dump cannot be read whole. */
export class LoadError extends Error {
  /** Always `'LoadError'`. */
  override readonly name = 'LoadError';
  /** Always `'unreadable-file'`. */
  readonly kind = 'unreadable-file';
  /** The line where it went wrong, counted from 1. */
  readonly line: number | undefined;
  /** In a snapshot: the field that is wrong, such as `device.pads[0].direction`. */
  readonly field: string | undefined;

  /** The message gains the line or the field. */
  constructor(reason: string, where: { readonly line?: number; readonly field?: string } = {}) {
    const place = where.line === undefined ? where.field : `line ${where.line}`;
    super(place ? `${place}: ${reason}` : reason);
    this.line = where.line;
    this.field = where.field;
  }
}
