// SPDX-License-Identifier: GPL-2.0
/*
 * What camera drivers need from a board, so that they probe and start without one.
 *
 * "lab,parts" is an I2C bus whose chips are plain memory, and a PHY, a reset line and a DMA channel that accept everything.
 *
 *   lab,write = <ADDRESS VALUE>...  presets registers of the board.
 *   lab,bytes = <REGISTER BYTE>...  on a chip, presets its registers.
 *   lab,fixed = <REGISTER>...       on a chip, loses the writes to those.
 */
#include <linux/io.h>
#include <linux/module.h>
#include <linux/phy/phy.h>
#include <linux/reset-controller.h>

#include "memory-bus.h"
#include "stand-ins.h"

static bool read_pair(struct device_node *node, const char *name, int n, u32 *key, u32 *value)
{
	return !of_property_read_u32_index(node, name, 2 * n, key) &&
	       !of_property_read_u32_index(node, name, 2 * n + 1, value);
}

void lab_write(struct device_node *node, const char *property)
{
	u32 address, value;

	for (int n = 0; read_pair(node, property, n, &address, &value); n++) {
		void __iomem *reg = ioremap(address, 4);

		writel(value, reg);
		iounmap(reg);
	}
}

/* The bus. */

const u8 *lab_registers(unsigned int address)
{
	return chips[address] ? chips[address]->registers : NULL;
}

static struct i2c_adapter bus = { .owner = THIS_MODULE, .name = "lab", .algo = &bus_algorithm, .nr = 1 };

static int add_bus(struct device *dev)
{
	for_each_child_of_node_scoped(dev->of_node, node) {
		struct chip *chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
		u32 address, reg, byte;

		if (!chip || of_property_read_u32(node, "reg", &address))
			return -EINVAL;
		for (int n = 0; read_pair(node, "lab,bytes", n, &reg, &byte); n++)
			chip->registers[reg & 0xffff] = byte;
		for (int n = 0; !of_property_read_u32_index(node, "lab,fixed", n, &reg); n++)
			set_bit(reg & 0xffff, chip->fixed);
		chips[address & 127] = chip;
	}
	bus.dev.parent = dev;
	bus.dev.of_node = dev->of_node;
	return i2c_add_numbered_adapter(&bus);
}

/* The PHY and the reset line. */

static int phy_accept(struct phy *phy, union phy_configure_opts *options)
{
	return 0;
}

static int reset_accept(struct reset_controller_dev *controller, unsigned long line)
{
	return 0;
}

static const struct phy_ops phy_ops = { .configure = phy_accept };
static const struct reset_control_ops reset_ops = {
	.reset = reset_accept,
	.assert = reset_accept,
	.deassert = reset_accept,
};
static struct reset_controller_dev resets = { .ops = &reset_ops, .nr_resets = 16 };

static int parts_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	lab_write(dev->of_node, "lab,write");
	resets.of_node = dev->of_node;
	return PTR_ERR_OR_ZERO(devm_phy_create(dev, NULL, &phy_ops)) ?:
	       PTR_ERR_OR_ZERO(devm_of_phy_provider_register(dev, of_phy_simple_xlate)) ?:
	       devm_reset_controller_register(dev, &resets) ?:
	       lab_add_dma(dev) ?:
	       add_bus(dev);
}

static const struct of_device_id parts_ids[] = { { .compatible = "lab,parts" }, {} };
static struct platform_driver parts_driver = {
	.probe = parts_probe,
	.driver = { .name = "lab-parts", .of_match_table = parts_ids },
};

/* There is no exit path: the module lives as long as the guest. */
static int __init stand_ins_init(void)
{
	return platform_driver_register(&parts_driver) ?: platform_driver_register(&heartbeat_driver) ?:
	       platform_driver_register(&light_driver);
}
module_init(stand_ins_init);

MODULE_DESCRIPTION("Stand-ins for the hardware around camera drivers");
MODULE_LICENSE("GPL");
