// Of ESP-IDF 5, under arduino-esp32 3.
#pragma once

#include <Arduino.h>

#include "gpio.h"

#define I2S_GPIO_UNUSED GPIO_NUM_NC
#define I2S_CHANNEL_DEFAULT_CONFIG(port, role) {port, role, 6, 240}
#define I2S_STD_CLK_DEFAULT_CONFIG(rate) {rate}
#define I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(bits, mode) {bits, mode}

enum i2s_port_t { I2S_NUM_0, I2S_NUM_1, I2S_NUM_AUTO };
enum i2s_role_t { I2S_ROLE_MASTER, I2S_ROLE_SLAVE };
enum i2s_data_bit_width_t { I2S_DATA_BIT_WIDTH_16BIT = 16, I2S_DATA_BIT_WIDTH_32BIT = 32 };
enum i2s_slot_mode_t { I2S_SLOT_MODE_MONO = 1, I2S_SLOT_MODE_STEREO };

typedef struct i2s_channel_obj_t *i2s_chan_handle_t;
struct i2s_chan_config_t { i2s_port_t id; i2s_role_t role; uint32_t dma_desc_num, dma_frame_num; };
struct i2s_std_config_t {
    struct { uint32_t sample_rate_hz; } clk_cfg;
    struct { i2s_data_bit_width_t data_bit_width; i2s_slot_mode_t slot_mode; } slot_cfg;
    struct {
        gpio_num_t mclk, bclk, ws, dout, din;
        struct { uint32_t mclk_inv : 1, bclk_inv : 1, ws_inv : 1; } invert_flags;
    } gpio_cfg;
};
struct i2s_event_data_t { void *data; size_t size; };
typedef bool (*i2s_isr_callback_t)(i2s_chan_handle_t, i2s_event_data_t *, void *);
struct i2s_event_callbacks_t { i2s_isr_callback_t on_recv, on_recv_q_ovf, on_sent, on_send_q_ovf; };

esp_err_t i2s_new_channel(const i2s_chan_config_t *, i2s_chan_handle_t *tx, i2s_chan_handle_t *rx);
esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t, const i2s_std_config_t *);
esp_err_t i2s_channel_register_event_callback(i2s_chan_handle_t, const i2s_event_callbacks_t *,
                                              void *user_data);
esp_err_t i2s_channel_enable(i2s_chan_handle_t);
esp_err_t i2s_channel_read(i2s_chan_handle_t, void *dest, size_t size, size_t *bytes_read,
                           uint32_t timeout_ms);
