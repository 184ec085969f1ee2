import { array, pointer64, text, u16, u32, u64 } from '../layout/scalars';
import { overlay, struct } from '../layout/struct';

const packed = { packed: true };

export const deviceInfo = struct('media_device_info', {
  driver: text(16),
  model: text(32),
  serial: text(40),
  bus_info: text(32),
  media_version: u32,
  hw_revision: u32,
  driver_version: u32,
  reserved: array(u32, 31),
});

const padDescription = struct('media_pad_desc', { entity: u32, index: u16, flags: u32, reserved: array(u32, 2) });

export const linkDescription = struct('media_link_desc', {
  source: padDescription,
  sink: padDescription,
  flags: u32,
  reserved: array(u32, 2),
});

export const entity = struct(
  'media_v2_entity',
  { id: u32, name: text(64), function: u32, flags: u32, reserved: array(u32, 5) },
  packed,
);

export const nodeInterface = struct(
  'media_v2_interface',
  {
    id: u32,
    intf_type: u32,
    flags: u32,
    reserved: array(u32, 9),
    devnode: struct('media_v2_intf_devnode', { major: u32, minor: u32 }, packed),
    raw: overlay(array(u32, 16)),
  },
  packed,
);

export const pad = struct(
  'media_v2_pad',
  { id: u32, entity_id: u32, flags: u32, index: u32, reserved: array(u32, 4) },
  packed,
);

export const link = struct(
  'media_v2_link',
  { id: u32, source_id: u32, sink_id: u32, flags: u32, reserved: array(u32, 6) },
  packed,
);

export const topology = struct(
  'media_v2_topology',
  {
    topology_version: u64,
    num_entities: u32,
    reserved1: u32,
    ptr_entities: pointer64,
    num_interfaces: u32,
    reserved2: u32,
    ptr_interfaces: pointer64,
    num_pads: u32,
    reserved3: u32,
    ptr_pads: pointer64,
    num_links: u32,
    reserved4: u32,
    ptr_links: pointer64,
  },
  packed,
);
