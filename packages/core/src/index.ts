/**
 * Linux cameras as RxJS Observables: enumerate, negotiate, configure pipelines and capture.
 *
 * @packageDocumentation
 * @module core
 */
export type { BusCode, Code, CodeInput, Format, FormatRequest, Kernel, PixelFormat, PlaneFormat } from '@rx-v4l2/ioctl';

export { camera, type CameraOptions, type CameraRequest } from './camera/camera';
export { cameras } from './camera/cameras';
export { withCamera, type Camera } from './camera/with-camera';
export type { CameraInfo } from './camera/find-cameras';
export type { CameraKind } from './camera/kind';
export type { CameraConstraints } from './camera/request';
export type { CameraSettings } from './camera/settings';
export type { CameraSize } from './camera/sizes';

export type { Controls } from './scopes/control-methods';
export { withMedia, type Media } from './scopes/with-media';
export { withSubdev, type Subdev } from './scopes/with-subdev';
export { withVideoNode, type VideoNode, type VideoNodeOptions } from './scopes/with-video-node';
export type { DeviceNode } from './scopes/node-methods';
export type { Pad, PadOptions } from './scopes/pad';
export type { ScopeOptions } from './runtime/options';
export type { Target } from './device/target';
export type { VideoInput } from './device/inputs';
export type { Blanking, DvTimings } from './values/dv-timings';
export type { TvStandard } from './values/tv-standard';
export type { SubdevInfo } from './device/subdev';
export type { VideoNodeInfo } from './device/video-capabilities';
export type {
  Control,
  ControlState,
  ControlType,
  ControlValue,
  ListedControl,
  MenuItem,
} from './device/control-values';

export { applyTo } from './negotiation/apply-to';
export { bestFirst } from './negotiation/best-first';
export { matching } from './negotiation/matching';
export { negotiate, type NegotiateOptions } from './negotiation/negotiate';
export { tryOn } from './negotiation/try-on';
export type { Candidate, Proposal } from './negotiation/candidate';
export type { CodeList, Constraints, NumberRange } from './negotiation/constraints';

export { applyPlan } from './pipeline/apply/apply-plan';
export { toShellScript, type NodeSetup } from './pipeline/apply/to-shell-script';
export { carryTo, type CarryOptions } from './pipeline/carry-to';
export { checkPipeline, type CheckOptions } from './pipeline/check/check-pipeline';
export { toDot } from './pipeline/draw/to-dot';
export { toMermaid } from './pipeline/draw/to-mermaid';
export { planPipeline } from './pipeline/plan/plan-pipeline';
export type { FieldOfView } from './pipeline/survey/field-of-view';
export type { PipelineRequest, Plan, PlanStep } from './pipeline/plan/plan';
export { isCapture } from './media/graph';
export type { MediaGraph } from './media/media';
export type {
  Entity,
  EntityPad,
  Link,
  LinkSetting,
  MediaInfo,
  PadAddress,
  StreamAddress,
  StreamState,
  Topology,
} from './media/topology';
export type { Finding, LinkEnd } from './values/finding';

export type { DeviceEvent, EventOptions } from './capture/event';
export type { CapturedFrame, CaptureOptions, Frame } from './capture/frame';
export { limitRate } from './capture/limit-rate';
export type { OutputFrame, OutputSource, WriteOptions, WrittenFrame } from './output/output-frame';
export type { Development, NotAutomatic, SensorState } from './values/sensor-state';
export type { Device } from './discovery/device';
export { devices } from './discovery/devices';
export { watchDevices, type DeviceChange } from './discovery/watch-devices';

export { OverconstrainedError, type ConstraintName } from './errors/overconstrained-error';
export { V4l2Error, type V4l2ErrorDetails, type V4l2ErrorKind } from './errors/v4l2-error';

export { toFrameInterval, toFrameRate } from './values/fraction';
export { describeFormat, printable } from './values/text';
export type {
  CodeInfo,
  Fraction,
  FrameInterval,
  FrameSize,
  Mode,
  Offer,
  Rectangle,
  Route,
  SelectionTarget,
  Settings,
  Size,
  Which,
  WhichOption,
} from './values/types';

// For the project's other packages, so that they refuse a misspelt key in the same words. Programs should not use it.
export { record as _checkRecord } from './values/arguments';
// For `testing`.
export { clamp as _clamp } from './values/numbers';
// For `picture`, so that it reads samples and JPEGs just as the meter and the check for damage do.
export { readJpeg as _readJpeg, type JpegReading as _JpegReading } from './pixels/jpeg';
export {
  csi2Group as _csi2Group,
  packingOf as _packingOf,
  sampleReader as _sampleReader,
  type Packing as _Packing,
} from './pixels/samples';
