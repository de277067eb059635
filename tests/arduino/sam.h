// The SAMD21's registers that the example sets, with the values of its datasheet.
#pragma once

#define ADC_CTRLA_ENABLE 0x2
#define ADC_CTRLB_PRESCALER_DIV32 0x300
#define ADC_CTRLB_RESSEL_12BIT 0x0
#define ADC_SWTRIG_START 0x2
#define GCLK_CLKCTRL_CLKEN 0x4000
#define GCLK_CLKCTRL_GEN_GCLK0 0x0
#define GCLK_CLKCTRL_ID(id) (id)
#define GCM_TC4_TC5 0x1c
#define TC_CTRLA_ENABLE 0x2
#define TC_CTRLA_MODE_COUNT16 0x0
#define TC_CTRLA_WAVEGEN_MFRQ 0x20
#define TC_INTENSET_MC0 0x10
#define TC_INTFLAG_MC0 0x10

struct Register { volatile uint16_t reg; };
struct Status { struct { volatile uint8_t SYNCBUSY; } bit; };
extern struct Adc { Register CTRLA, CTRLB, SWTRIG, RESULT; Status STATUS; } ADC[1];
extern struct Gclk { Register CLKCTRL; Status STATUS; } GCLK[1];
struct Count16 { Register CTRLA, CC[2], INTENSET, INTFLAG; Status STATUS; };
extern struct Tc { Count16 COUNT16; } TC4[1];

enum IRQn_Type { TC4_IRQn = 19 };
void NVIC_EnableIRQ(IRQn_Type irq);
extern "C" void TC4_Handler();
