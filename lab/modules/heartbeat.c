// SPDX-License-Identifier: GPL-2.0
/* "lab,heartbeat" makes its lab,write again and raises its interrupt, 30 times a second, for drivers that wait on hardware. */
#include <linux/interrupt.h>
#include <linux/module.h>

#include "stand-ins.h"

struct heartbeat {
	struct delayed_work work;
	struct device_node *node;
	int irq;
};

static void beat(struct work_struct *work)
{
	struct heartbeat *heartbeat = container_of(work, struct heartbeat, work.work);

	lab_write(heartbeat->node, "lab,write");
	irq_set_irqchip_state(heartbeat->irq, IRQCHIP_STATE_PENDING, true);
	schedule_delayed_work(&heartbeat->work, HZ / 30);
}

static int heartbeat_probe(struct platform_device *pdev)
{
	struct heartbeat *heartbeat = devm_kzalloc(&pdev->dev, sizeof(*heartbeat), GFP_KERNEL);

	if (!heartbeat)
		return -ENOMEM;
	heartbeat->node = pdev->dev.of_node;
	heartbeat->irq = platform_get_irq(pdev, 0);
	if (heartbeat->irq < 0)
		return heartbeat->irq;
	INIT_DELAYED_WORK(&heartbeat->work, beat);
	schedule_delayed_work(&heartbeat->work, HZ);
	return 0;
}

static const struct of_device_id heartbeat_ids[] = { { .compatible = "lab,heartbeat" }, {} };
struct platform_driver heartbeat_driver = {
	.probe = heartbeat_probe,
	.driver = { .name = "lab-heartbeat", .of_match_table = heartbeat_ids },
};
