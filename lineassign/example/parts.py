"""The parts in the example shop's store. Their numbers follow the makers' schemes, as a real BOM's would."""

from typing import NamedTuple


class Part(NamedTuple):
    """`prefix` is the letter of its designators."""

    prefix: str
    number: str
    description: str
    package: str


def resistor(value: str, size: str = "0603") -> Part:
    """The value is written as on a schematic: 120R, 4K7 or 10K."""
    return Part("R", f"RC{size}FR-07{value}L", f"Resistor {value} 1%", size)


C_18P = Part("C", "GRM1555C1H180JA01D", "Capacitor 18pF 50V C0G", "0402")
C_100P = Part("C", "GRM1885C1H101JA01D", "Capacitor 100pF 50V C0G", "0603")
C_1N = Part("C", "GRM188R71H102KA01D", "Capacitor 1nF 50V X7R", "0603")
C_10N = Part("C", "GRM188R71H103KA01D", "Capacitor 10nF 50V X7R", "0603")
C_100N = Part("C", "GRM188R71H104KA93D", "Capacitor 100nF 50V X7R", "0603")
C_100N_SMALL = Part("C", "GRM155R71C104KA88D", "Capacitor 100nF 16V X7R", "0402")
C_1U = Part("C", "GRM188R61E105KA12D", "Capacitor 1uF 25V X5R", "0603")
C_2U2 = Part("C", "GRM31CR72A225KA73L", "Capacitor 2.2uF 100V X7R", "1206")
C_4U7 = Part("C", "GRM21BR61E475KA12L", "Capacitor 4.7uF 25V X5R", "0805")
C_10U = Part("C", "GRM21BR61C106KE15L", "Capacitor 10uF 16V X5R", "0805")
C_22U = Part("C", "GRM31CR61E226KE15L", "Capacitor 22uF 25V X5R", "1206")
C_47U = Part("C", "TAJC476K016RNJ", "Tantalum capacitor 47uF 16V", "CP_EIA-6032-28")

FERRITE = Part("FB", "BLM18PG121SN1D", "Ferrite bead 120R 2A", "0603")
INDUCTOR = Part("L", "LQH31PN100M23L", "Inductor 10uH", "1206")
RF_INDUCTOR = Part("L", "LQG15HS3N9S02D", "Inductor 3.9nH", "0402")
FUSE = Part("F", "1206L050YR", "Resettable fuse 0.5A", "1206")
SHUNT = Part("R", "WSL1206R0100FEA", "Current sense resistor 0.01R 1%", "1206")
THERMISTOR = Part("RT", "NCP18XH103F03RB", "Thermistor 10K NTC", "0603")
CRYSTAL = Part("Y", "ABS07-32.768KHZ-T", "Crystal 32.768kHz", "1206")

GREEN_LED = Part("D", "LTST-C190GKT", "LED green", "0603")
RED_LED = Part("D", "KP-1608SURCK", "LED red", "0603")
WHITE_LED = Part("D", "LTW-150TK", "LED white", "1206")
DIODE = Part("D", "BAV99-7-F", "Dual switching diode 75V", "SOT-23")
CLAMP = Part("D", "BAT54SLT1G", "Dual Schottky diode 30V", "SOT-23")
ZENER = Part("D", "BZX84C5V1LT1G", "Zener diode 5.1V", "SOT-23")
RECTIFIER = Part("D", "B340A-13-F", "Schottky rectifier 40V 3A", "SMA")
SUPPRESSOR = Part("D", "SMBJ33A", "Surge suppressor 33V", "SMB")
BUS_PROTECTOR = Part("D", "SM712.TCT", "RS-485 surge protector", "SOT-23")
CAN_PROTECTOR = Part("D", "NUP2105LT1G", "CAN bus protector", "SOT-23")
NPN = Part("Q", "BC847BLT1G", "NPN transistor 45V", "SOT-23")
SMALL_FET = Part("Q", "2N7002-7-F", "N-channel MOSFET 60V", "SOT-23")
P_FET = Part("Q", "IRLML6402TRPBF", "P-channel MOSFET 20V", "SOT-23")
POWER_FET = Part("Q", "SI4850EY-T1-GE3", "N-channel MOSFET 60V 8A", "SOIC-8")

BUCK = Part("U", "TPS54331DR", "Step-down converter 28V 3A", "SOIC-8")
REGULATOR = Part("U", "AP2112K-3.3TRG1", "Regulator 3.3V 600mA", "SOT-23-5")
REFERENCE = Part("U", "REF3025AIDBZR", "Voltage reference 2.5V", "SOT-23")
CHARGER = Part("U", "MCP73831T-2ACI/OT", "Li-ion charge controller", "SOT-23-5")
SMALL_MCU = Part("U", "STM32G031K8T6", "Microcontroller 64kB", "LQFP-32")
LARGE_MCU = Part("U", "STM32F407VGT6", "Microcontroller 1MB", "LQFP-100")
OLD_MCU = Part("U", "AT89S52-24JU", "Microcontroller 8051", "PLCC-44")
MEMORY = Part("U", "IS42S16400J-7BLI", "SDRAM 64Mbit", "BGA-54")
FLASH = Part("U", "W25Q64JVSSIQ", "Serial flash 64Mbit", "SOIC-8")
EEPROM = Part("U", "24LC256T-I/SN", "EEPROM 256kbit", "SOIC-8")
RS485_DRIVER = Part("U", "THVD1450DR", "RS-485 transceiver", "SOIC-8")
CAN_DRIVER = Part("U", "TJA1051T/3", "CAN transceiver", "SOIC-8")
ETHERNET_PHY = Part("U", "DP83848IVVX/NOPB", "Ethernet transceiver", "LQFP-48")
RADIO = Part("U", "CC1101RGPR", "Radio transceiver 868MHz", "QFN-20")
OP_AMP = Part("U", "MCP6002T-I/SN", "Dual op-amp", "SOIC-8")
CURRENT_AMP = Part("U", "INA180A2IDBVR", "Current sense amplifier", "SOT-23-5")
ADC = Part("U", "ADS1220IPWR", "24-bit ADC", "TSSOP-16")
GATE_DRIVER = Part("U", "IR2104STRPBF", "Half-bridge gate driver", "SOIC-8")
SHIFT_REGISTER = Part("U", "SN74HC595DR", "8-bit shift register", "SOIC-16")
OPTOCOUPLER = Part("U", "MOCD217R2M", "Dual optocoupler", "SOIC-8")

TERMINAL = Part("J", "1729128", "Terminal block 2-way", "THT")
RJ45 = Part("J", "J0011D21BNL", "RJ45 jack with magnetics", "THT")
RELAY = Part("K", "G5Q-14-DC24", "Relay 24V 10A", "THT")
