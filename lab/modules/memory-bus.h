/* SPDX-License-Identifier: GPL-2.0 */
/* An I2C bus whose chips are plain memory, with 16-bit register addresses that count up by themselves. */
#include <linux/i2c.h>

/* By their addresses on the bus. */
static struct chip {
	u16 cursor;
	u8 registers[0x10000];
	/* Registers that keep their value when they are written. */
	DECLARE_BITMAP(fixed, 0x10000);
} *chips[128];

static int bus_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int n)
{
	for (struct i2c_msg *m = messages; m < messages + n; m++) {
		struct chip *chip = chips[m->addr & 127];

		if (!chip)
			return -ENXIO;
		if (m->flags & I2C_M_RD) {
			for (int i = 0; i < m->len; i++)
				m->buf[i] = chip->registers[chip->cursor++];
		} else if (m->len >= 2) {
			chip->cursor = m->buf[0] << 8 | m->buf[1];
			for (int i = 2; i < m->len; i++, chip->cursor++)
				if (!test_bit(chip->cursor, chip->fixed))
					chip->registers[chip->cursor] = m->buf[i];
		}
	}
	return n;
}

static u32 bus_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm bus_algorithm = {
	.master_xfer = bus_transfer,
	.functionality = bus_functionality,
};
