#include <SPI.h>
const uint8_t MADCTL = 0x36;

void Screen::begin() {
  tft->writeCommand(0x11);
  HAL_Delay(120);
  writeCommand(MADCTL); writeData(0x60);
  writeCommand(0x3A); writeData(0x66);
  sendCommand(0xB7, (const uint8_t[]){0x35}, 1);
  write_cmd_data(0xF5, 1, 2);
  writeCommand(0x21);
  writeCommand(0x29);
}
