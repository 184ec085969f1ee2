/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the module "lab" share. */
#include <linux/dmaengine.h>
#include <linux/of.h>
#include <linux/platform_device.h>

/* stand-ins.c */
const u8 *lab_registers(unsigned int address);
void lab_write(struct device_node *node, const char *property);

/* dma.c */
int lab_add_dma(struct device *dev);
bool lab_next_transfer(struct dma_async_tx_descriptor *transfer, dma_addr_t *address, size_t *length);

/* heartbeat.c and light.c */
extern struct platform_driver heartbeat_driver, light_driver;
