// Of ESP-IDF 5, under arduino-esp32 3.
#pragma once

#define ESP_OK 0
#define ESP_ERR_INVALID_STATE 0x103
#define ESP_ERR_TIMEOUT 0x107

typedef int esp_err_t;
enum gpio_num_t { GPIO_NUM_NC = -1, GPIO_NUM_4 = 4, GPIO_NUM_5, GPIO_NUM_6 };

esp_err_t gpio_pulldown_en(gpio_num_t gpio_num);
