// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * SPI bus 2, whose chip-selects are the wiretap's GPIO8 and GPIO7, as on a Raspberry Pi. It sends
 * nothing anywhere, and can be unloaded so that other checks may use those lines.
 */
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

static struct platform_device *header;
static struct spi_controller *controller;

static struct gpiod_lookup_table lines = {
	.dev_id = "spi2",
	.table = {
		GPIO_LOOKUP_IDX("pinctrl-wiretap", 8, "cs", 0, GPIO_ACTIVE_LOW),
		GPIO_LOOKUP_IDX("pinctrl-wiretap", 7, "cs", 1, GPIO_ACTIVE_LOW),
		{},
	},
};

static int transfer(struct spi_controller *bus, struct spi_device *device, struct spi_transfer *part)
{
	return 0;
}

static int __init selects_init(void)
{
	struct spi_board_info device = { .modalias = "panel", .max_speed_hz = 125000000 };

	header = platform_device_register_simple("selects", -1, NULL, 0);
	controller = IS_ERR(header) ? NULL : spi_alloc_master(&header->dev, 0);
	if (!controller)
		return -ENOMEM;
	gpiod_add_lookup_table(&lines);
	controller->bus_num = 2;
	controller->num_chipselect = 2;
	controller->mode_bits = SPI_MODE_X_MASK | SPI_CS_HIGH;
	controller->use_gpio_descriptors = true;
	controller->transfer_one = transfer;
	return spi_register_controller(controller) ?: spi_new_device(controller, &device) ? 0 : -ENODEV;
}

static void __exit selects_exit(void)
{
	spi_unregister_controller(controller);
	gpiod_remove_lookup_table(&lines);
	platform_device_unregister(header);
}

module_init(selects_init);
module_exit(selects_exit);
MODULE_LICENSE("Dual MIT/GPL");
