/**
 * The V4L2 and media controller ABI as data, and the `Kernel` interface that everything else talks through.
 *
 * @packageDocumentation
 * @module ioctl
 */
export { constants } from './generated/constants';
export { errno } from './generated/errno';
export { ioctls, structs, type Ioctl, type IoctlName } from './ioctls';
export type { Attachment, Kernel, Mapping, NodeEntry, OutputMapping, Poller } from './kernel';
export type { Abi } from './layout/abi';
export type { CType } from './layout/scalars';
export type { Members, Struct, View, ViewOf } from './layout/struct';
export { linuxKernel } from './linux/linux-kernel';
export { busCodeNames, codeName, codeValue, pixelFormatNames } from './values/codes';
export type { BusCode, Code, CodeInput, PixelFormat } from './values/codes';
export { readBusFormat, readNodeFormat, writeBusFormat, writeNodeFormat } from './values/format';
export type { Format, FormatRequest, PlaneFormat } from './values/format';
export { names, type Hex, type NameOf, type Names } from './values/names';
export type { Layout } from './values/layouts';
export { traitsOf, type Traits } from './values/traits';
export { eventTypes } from './values/events';
