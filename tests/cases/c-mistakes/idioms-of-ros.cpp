void alias(const nav_msgs::Odometry& odometry, double& speed_kph) {
    const auto& motion = odometry.twist.twist.linear;
    speed_kph = motion.x; //~ error
}

void made(double turn_dps) {
    auto imu = sensor_msgs::msg::Imu();
    imu.angular_velocity.z = turn_dps; //~ error
}

void filled(tf2::Matrix3x3& rotation) {
    double roll, pitch, yaw;
    rotation.getRPY(roll, pitch, yaw);
    double heading_deg = yaw; //~ error
}

void returned(const geometry_msgs::Quaternion& turn) {
    double heading_deg = tf::getYaw(turn); //~ error
}

void looked_up(tf2_ros::Buffer& buffer) {
    auto found = buffer.lookupTransform("map", "base", tf2::TimePointZero);
    double east_mm = found.transform.translation.x; //~ error
}

void setting(rclcpp::Node& node) {
    auto timeout = node.get_parameter("timeout_ms").as_int();
    usleep(timeout); //~ error
}
