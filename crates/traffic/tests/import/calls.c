/*----- write a byte -----
void transfer(int byte) {
  for (i = 0; i < 8; i++) { sclk = 0; delay(1); sclk = 1; }
}

Void ST7567_init()
{
  LCD_RST = 0; Delayms(2); LCD_RST = 1; Delayms(2);
  Writecom(0xe2); // 复位
  Delayms(10);
  Writecom(0xa0);
  Writecom(0xc8);
  Writecom(0xa2);
  Writecom(0x2f);
  Writecom(0x26);
  Writecom(0x81);
  Writecom(0x28);
  Writecom(0xaf);
}

void blank(void) { Writecom(0xae); }
