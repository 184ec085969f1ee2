// SPDX-License-Identifier: GPL-2.0
/* The DMA channel of "lab,parts". It keeps transfers in order for light.c to finish. With no light, none finishes. */
#include <linux/of_dma.h>
#include <linux/slab.h>

#include "stand-ins.h"

struct pending {
	struct dma_async_tx_descriptor transfer;
	struct list_head list;
	dma_addr_t address;
	size_t length;
};
static LIST_HEAD(queue);
static DEFINE_SPINLOCK(queue_lock);

bool lab_next_transfer(struct dma_async_tx_descriptor *transfer, dma_addr_t *address, size_t *length)
{
	guard(spinlock_irqsave)(&queue_lock);
	struct pending *first = list_first_entry_or_null(&queue, struct pending, list);

	if (!first)
		return false;
	*transfer = first->transfer;
	*address = first->address;
	*length = first->length;
	list_del(&first->list);
	kfree(first);
	return true;
}

static dma_cookie_t dma_submit(struct dma_async_tx_descriptor *transfer)
{
	guard(spinlock_irqsave)(&queue_lock);
	list_add_tail(&container_of(transfer, struct pending, transfer)->list, &queue);
	return 1;
}

static struct dma_async_tx_descriptor *new_transfer(dma_addr_t address, size_t length)
{
	struct pending *pending = kzalloc(sizeof(*pending), GFP_ATOMIC);

	if (!pending)
		return NULL;
	pending->transfer.tx_submit = dma_submit;
	pending->address = address;
	pending->length = length;
	return &pending->transfer;
}

static struct dma_async_tx_descriptor *dma_prepare(struct dma_chan *channel, struct scatterlist *list, unsigned int n,
						   enum dma_transfer_direction direction, unsigned long flags, void *context)
{
	return new_transfer(sg_dma_address(list), sg_dma_len(list));
}

static struct dma_async_tx_descriptor *dma_prepare_lines(struct dma_chan *channel, struct dma_interleaved_template *lines,
							 unsigned long flags)
{
	return new_transfer(lines->dst_start, lines->numf * (lines->sgl[0].size + lines->sgl[0].icg));
}

static int dma_configure(struct dma_chan *channel, struct dma_slave_config *config)
{
	return 0;
}

static int dma_stop(struct dma_chan *channel)
{
	struct dma_async_tx_descriptor transfer;
	dma_addr_t address;
	size_t length;

	while (lab_next_transfer(&transfer, &address, &length))
		;
	return 0;
}

static enum dma_status dma_status(struct dma_chan *channel, dma_cookie_t cookie, struct dma_tx_state *state)
{
	return DMA_IN_PROGRESS;
}

static void dma_start(struct dma_chan *channel)
{
}

static struct dma_device dma = {
	.channels = LIST_HEAD_INIT(dma.channels),
	.device_prep_slave_sg = dma_prepare,
	.device_prep_interleaved_dma = dma_prepare_lines,
	.device_config = dma_configure,
	.device_terminate_all = dma_stop,
	.device_tx_status = dma_status,
	.device_issue_pending = dma_start,
};
static struct dma_chan dma_channel = { .device = &dma };

int lab_add_dma(struct device *dev)
{
	dma.dev = dev;
	dma_cap_set(DMA_SLAVE, dma.cap_mask);
	list_add(&dma_channel.device_node, &dma.channels);
	return dma_async_device_register(&dma) ?: of_dma_controller_register(dev->of_node, of_dma_xlate_by_chan_id, &dma);
}
