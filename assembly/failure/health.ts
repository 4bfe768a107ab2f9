/** The host's readings. It leaves at zero what it cannot measure. */
@unmanaged
export class Health {
  /** The share of a full battery that is left, rounded down. */
  chargePpm: u32;
  batteryMillivolts: u32;
  temperatureMilliCelsius: i32;
  uptimeSeconds: u32;
  /** Free for a port and a failure model of its own. */
  custom: u32;
}
